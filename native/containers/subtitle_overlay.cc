// Draws bitmap subtitles, as on DVD and Blu-ray, onto RGBA frames. libavfilter draws only text
// subtitles. The setting `data` is a container with them as its only track. `width` and `height`
// are the canvas size, unless the subtitles state one. `displayWidth` and `displayHeight` are the
// video's display size.
#include <algorithm>
#include <atomic>
#include <cstring>

#include "containers/container.h"
#include "containers/decoder.h"
#include "containers/elements.h"
#include "containers/raw_video.h"
#include "containers/transform.h"

namespace gstnode::containers {
namespace {

constexpr int kWidthOfDvd = 720;

// With premultiplied alpha, so that scaling takes no colour from what is transparent.
Frame PixelsOf(const AVSubtitleRect& rect) {
  std::array<std::array<std::uint8_t, 4>, AVPALETTE_COUNT> palette{};
  for (std::ptrdiff_t i = 0; i < std::min(rect.nb_colors, AVPALETTE_COUNT); ++i) {
    std::uint32_t argb = 0;
    std::memcpy(&argb, rect.data[1] + 4 * i, sizeof argb);
    const auto part = [argb](int shift) {
      return static_cast<std::uint8_t>((argb >> shift & 0xff) * (argb >> 24) / 255);
    };
    palette[i] = {part(16), part(8), part(0), static_cast<std::uint8_t>(argb >> 24)};
  }
  Frame pixels = NewPicture(AV_PIX_FMT_RGBA, rect.w, rect.h);
  for (std::ptrdiff_t y = 0; y < rect.h; ++y)
    for (std::ptrdiff_t x = 0; x < rect.w; ++x)
      std::copy_n(palette[rect.data[0][y * rect.linesize[0] + x]].begin(), 4,
                  pixels->data[0] + y * pixels->linesize[0] + 4 * x);
  return pixels;
}

// A part of a subtitle, at the size and place that it has in the frames.
struct Bitmap {
  Frame pixels;
  int x;
  int y;

  void DrawOnto(AVFrame& frame) const {
    for (std::ptrdiff_t row = 0; row < pixels->height; ++row) {
      const std::uint8_t* from = pixels->data[0] + row * pixels->linesize[0];
      std::uint8_t* to = frame.data[0] + (y + row) * frame.linesize[0] + std::ptrdiff_t{4} * x;
      for (int i = 0; i < 4 * pixels->width; ++i)
        to[i] = std::min(from[i] + (to[i] * (255 - from[i | 3]) + 127) / 255, 255);
    }
  }
};

class SubtitleOverlay : public Transform {
 public:
  SubtitleOverlay(GstElement* element, const Fields& settings)
      : Transform(element, settings),
        input_{element, settings, &is_stopping_},
        container_(input_),
        decoder_(OpenDecoder(input_, *container_.streams().at(0))),
        next_(Read()) {}

  void Add(Output input) override {
    Frame frame = VideoFrameOf(input);
    if (frame->format != AV_PIX_FMT_RGBA) throw Error(GST_STREAM_ERROR_FORMAT, "it is not RGBA");
    for (; next_ && next_->pts <= frame->pts; next_ = Read()) Decode(*next_, *frame);
    const GstVideoInfo info = VideoInfoOf(input);
    input.buffer = {};
    if (frame->pts >= from_ && frame->pts < until_ && !shown_.empty()) {
      Checked(av_frame_make_writable(frame.get()));
      for (const Bitmap& bitmap : shown_) bitmap.DrawOnto(*frame);
    }
    Push(buffers_.Wrap(std::move(frame), {info.fps_n, info.fps_d}));
  }

 private:
  Packet Read() {
    Packet packet = container_.Read();
    if (packet)
      av_packet_rescale_ts(packet.get(), container_.streams()[0]->time_base, kNanoseconds);
    return packet;
  }

  // Each subtitle replaces the one before. A damaged one is skipped.
  void Decode(AVPacket& packet, const AVFrame& frame) {
    AVSubtitle subtitle{};
    int has_subtitle = 0;
    const int result = avcodec_decode_subtitle2(decoder_.get(), &subtitle, &has_subtitle, &packet);
    const Owned<AVSubtitle, avsubtitle_free> decoded(&subtitle);
    if (result < 0 || has_subtitle == 0) return;
    from_ = packet.pts + subtitle.start_display_time * kMillisecond;
    until_ = subtitle.end_display_time > 0 ? packet.pts + subtitle.end_display_time * kMillisecond
                                           : kNever;
    shown_.clear();
    for (unsigned i = 0; i < subtitle.num_rects; ++i) {
      const AVSubtitleRect& rect = *subtitle.rects[i];
      if (rect.type == SUBTITLE_BITMAP && rect.w > 0 && rect.h > 0 && rect.x >= 0 && rect.y >= 0)
        shown_.push_back(Placed(rect, frame));
    }
  }

  Bitmap Placed(const AVSubtitleRect& rect, const AVFrame& frame) const {
    const bool has_canvas = decoder_->width > 0 && decoder_->height > 0;
    const auto wide = static_cast<double>(std::max<std::int64_t>(
        has_canvas ? decoder_->width : settings_.Number("width"), rect.x + rect.w));
    const auto high = static_cast<double>(std::max<std::int64_t>(
        has_canvas ? decoder_->height : settings_.Number("height"), rect.y + rect.h));
    // The pixels of a DVD are not square, and its subtitles are stretched as its video is.
    const double shape = wide > kWidthOfDvd
                             ? wide / high
                             : static_cast<double>(settings_.Number("displayWidth")) /
                                   static_cast<double>(settings_.Number("displayHeight"));
    // Keep the subtitles' aspect ratio, whatever the frame's is.
    const double fitted = std::min<double>(frame.height, frame.width / shape);
    // Gives where a span begins in the frame and how long it is there, both within the frame.
    const auto scaled = [](int from, int length, double canvas, double fitted_side, int side) {
      const int size = std::clamp(static_cast<int>(length * fitted_side / canvas + 0.01), 1, side);
      const auto place = static_cast<int>(((2.0 * from + length) * side / canvas - size) / 2);
      return std::pair(std::clamp(place, 0, side - size), size);
    };
    const auto [x, width] = scaled(rect.x, rect.w, wide, fitted * shape, frame.width);
    const auto [y, height] = scaled(rect.y, rect.h, high, fitted, frame.height);
    const Frame pixels = PixelsOf(rect);
    Bitmap bitmap = {NewPicture(AV_PIX_FMT_RGBA, width, height), x, y};
    const Owned<SwsContext, sws_freeContext> scaler(Allocated(sws_getContext(
        rect.w, rect.h, AV_PIX_FMT_RGBA, width, height, AV_PIX_FMT_RGBA,
        SWS_BILINEAR | SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP, nullptr, nullptr, nullptr)));
    Checked(sws_scale(scaler.get(), pixels->data, pixels->linesize, 0, rect.h, bitmap.pixels->data,
                      bitmap.pixels->linesize));
    return bitmap;
  }

  // It reads from memory, so it never has to be stopped.
  const std::atomic<bool> is_stopping_ = false;
  const Input input_;
  Container container_;
  Codec decoder_;
  Packet next_;
  std::vector<Bitmap> shown_;
  Time from_ = 0;
  Time until_ = 0;
  VideoBuffers buffers_;
};

}  // namespace

GType SubtitleOverlayType() {
  static const TransformClass own = {"GstNodeContainerSubtitleOverlay",
                                     "Draws subtitles that are pictures",
                                     MakeTransform<SubtitleOverlay>};
  static const GType type = RegisterTransform(own);
  return type;
}

}  // namespace gstnode::containers
