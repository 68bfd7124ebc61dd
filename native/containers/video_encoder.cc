// Encodes pictures through libavcodec, whose encoders all state colours, take frames at any times
// and can be made to put a key frame anywhere.
#include <algorithm>
#include <map>
#include <sstream>

#include "containers/elements.h"
#include "containers/encoder.h"
#include "containers/muxer.h"
#include "containers/raw_video.h"
#include "containers/transform.h"

extern "C" {
#include <libavutil/intreadwrite.h>
#include <libavutil/mastering_display_metadata.h>
}

namespace gstnode::containers {
namespace {

constexpr int kUsualTimeScale = 90000;

// A multiple of the rate, so that frames are evenly spaced, and fine enough for uneven ones.
AVRational TimeBaseFor(AVRational rate) {
  if (rate.num <= 0 || rate.num > 2 * kUsualTimeScale) return {1, kUsualTimeScale};
  return {1, rate.num * ((kUsualTimeScale + rate.num - 1) / rate.num)};
}

// Before libavcodec 61, libx265 takes HDR metadata only as options, and not from the frame.
std::string X265OptionsFor(const AVFrame& frame) {
  std::ostringstream text;
  const auto* display =
      SideDataIn<AVMasteringDisplayMetadata>(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA);
  if (display != nullptr && display->has_primaries != 0 && display->has_luminance != 0) {
    const auto pair = [&text](const char* name, AVRational first, AVRational second, int unit) {
      text << name << '(' << std::llround(av_q2d(first) * unit) << ','
           << std::llround(av_q2d(second) * unit) << ')';
    };
    const auto& primaries = display->display_primaries;
    pair(":master-display=G", primaries[1][0], primaries[1][1], 50000);
    pair("B", primaries[2][0], primaries[2][1], 50000);
    pair("R", primaries[0][0], primaries[0][1], 50000);
    pair("WP", display->white_point[0], display->white_point[1], 50000);
    pair("L", display->max_luminance, display->min_luminance, 10000);
  }
  if (const auto* light =
          SideDataIn<AVContentLightMetadata>(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL))
    text << ":max-cll=" << light->MaxCLL << ',' << light->MaxFALL;
  return text.str();
}

// In FFmpeg 7.1, aom_init in libaomenc.c records a constant bit rate in memory that it has freed,
// which corrupts the heap. 8.1 does not. A variable rate needs libaom's usual look-ahead.
void AvoidConstantRateOfAom(AVCodecContext& codec, Dictionary& options) {
  const unsigned version = avcodec_version();
  const bool has_fault = version >= AV_VERSION_INT(61, 0, 0) && version < AV_VERSION_INT(62, 28, 0);
  if (!has_fault || !ValueIn(*options.address(), "crf").empty()) return;
  for (const char* name : {"minrate", "lag-in-frames", "undershoot-pct", "overshoot-pct"})
    av_dict_set(options.address(), name, nullptr, 0);
  // At a variable rate, libaom budgets for one frame per tick of the time base.
  if (codec.framerate.num > 0) codec.time_base = av_inv_q(codec.framerate);
  // With the realtime usage, a constant rate is the default.
  options.Set("usage", "good");
}

// libwebp_anim is not told when the last frame ends, and gives it the mean duration of the others.
void SetLengthOfAnimation(AVPacket& webp, Time length) {
  constexpr std::int64_t kHeader = 12;
  constexpr std::int64_t kDurationInFrame = 20;
  constexpr std::int64_t kLongestFrame = (1 << 24) - 1;
  Checked(av_packet_make_writable(&webp));
  std::uint8_t* last = nullptr;
  std::int64_t left = av_rescale(length, 1, kMillisecond);
  for (std::int64_t at = kHeader; at + kDurationInFrame + 3 <= webp.size;
       at += 8 + GST_ROUND_UP_2(std::int64_t{AV_RL32(webp.data + at + 4)})) {
    if (!std::equal(webp.data + at, webp.data + at + 4, "ANMF")) continue;
    if (last != nullptr) left -= GST_READ_UINT24_LE(last);
    last = webp.data + at + kDurationInFrame;
  }
  if (last != nullptr) GST_WRITE_UINT24_LE(last, std::clamp<std::int64_t>(left, 1, kLongestFrame));
}

// Takes frames of one format. Its settings are `encoders`, whose options state the colours; the
// `format` of the sink, without which it outputs plain bytes; and two intervals that force key
// frames, `keyInterval` and `segmentDuration`.
class VideoEncoder : public Transform {
 public:
  VideoEncoder(GstElement* element, const Fields& settings)
      : Transform(element, settings),
        format_(settings.Text("format")),
        key_interval_(settings.Number("keyInterval", kNever)),
        segments_(settings.Number("segmentDuration", kNever)) {}

  void Add(Output input) override {
    const Frame frame = VideoFrameOf(input);
    if (!encoder_) Open(*frame, VideoInfoOf(input));
    const AVCodecContext& codec = encoder_->codec();
    if (frame->format != codec.pix_fmt || frame->width != codec.width ||
        frame->height != codec.height)
      throw Error(GST_STREAM_ERROR_FORMAT, "the encoder was given frames of another form");
    const Time time = frame->pts;
    const Time duration = DurationOf(*frame);
    const bool is_key = segments_.BeginsWith(time, duration) ||
                        time + duration - last_key_ > key_interval_ + kTimeRounding;
    if (is_key || last_ticks_ == kNoTime) last_key_ = time;
    frame->pict_type = is_key ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_NONE;
    last_ticks_ = std::max(ToTicks(time, codec.time_base), last_ticks_ + 1);
    SetTimes(*frame, last_ticks_, std::max<Time>(ToTicks(duration, codec.time_base), 1));
    spans_[last_ticks_] = {time, duration};
    frame->color_primaries = codec.color_primaries;
    frame->color_trc = codec.color_trc;
    Send(frame.get());
  }

  Record Finish() override {
    if (encoder_) Send(nullptr);
    return {};
  }

 private:
  void Open(const AVFrame& first, const GstVideoInfo& info) {
    const AVRational rate = {info.fps_n, info.fps_d};
    encoder_ =
        std::make_unique<Encoder>(settings_, [&](AVCodecContext& codec, Dictionary& options) {
          codec.width = first.width;
          codec.height = first.height;
          codec.pix_fmt = static_cast<AVPixelFormat>(first.format);
          codec.sample_aspect_ratio = {1, 1};
          codec.field_order = AV_FIELD_PROGRESSIVE;
          codec.framerate = rate;
          codec.time_base = TimeBaseFor(rate);
          codec.thread_count = 0;
#if LIBAVFORMAT_VERSION_MAJOR < 60
          // This is the duration that libvpx and libaom are given for each frame.
          codec.ticks_per_frame = static_cast<int>(
              av_clip64(av_rescale_q(1, av_inv_q(rate), codec.time_base), 1, G_MAXINT));
#endif
          if (HasGlobalHeader(format_)) codec.flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
          if (codec.codec_id == AV_CODEC_ID_AV1) AvoidConstantRateOfAom(codec, options);
          if (codec.codec_id == AV_CODEC_ID_HEVC)
            av_dict_set(options.address(), "x265-params", X265OptionsFor(first).c_str(),
                        AV_DICT_APPEND);
        });
    header_ = std::make_shared<StreamHeader>(encoder_->codec());
    header_->frame_rate = rate;
    for (const auto& [of_stream, of_frame] : kHdrSideData) {
      const AVFrameSideData* entry = av_frame_get_side_data(&first, of_frame);
      if (entry != nullptr && IsHdr(first.color_trc))
        header_->side_data.push_back({of_stream, {entry->data, entry->data + entry->size}});
    }
  }

  void Send(const AVFrame* frame) {
    encoder_->Encode(frame, [this](Packet packet) {
      if (format_.empty()) return PushBytes(*packet);
      // An animated WebP is one packet, which has no time.
      const auto span = spans_.count(packet->pts) > 0 ? spans_.find(packet->pts) : spans_.begin();
      if (span == spans_.end()) return;
      if (encoder_->codec().codec_id == AV_CODEC_ID_WEBP) {
        const auto [time, duration] = spans_.rbegin()->second;
        SetLengthOfAnimation(*packet, time + duration - spans_.begin()->second.first);
      }
      std::tie(packet->pts, packet->duration) = span->second;
      packet->dts = packet->pts;
      spans_.erase(span);
      // The muxer may be reading the header by the time of a later packet.
      StreamHeader repeated;
      AdoptExtradata(std::exchange(is_first_, false) ? *header_ : repeated, *packet);
      Push(ToOutput({header_, std::move(packet)}));
    });
  }

  void PushBytes(const AVPacket& packet) {
    static GstStaticCaps bytes = GST_STATIC_CAPS("application/octet-stream");
    Push({Adopt(gst_static_caps_get(&bytes)),
          Adopt(gst_buffer_new_memdup(packet.data, packet.size))});
  }

  const std::string format_;
  const Time key_interval_;
  Segments segments_;
  std::unique_ptr<Encoder> encoder_;
  std::shared_ptr<StreamHeader> header_;
  // The time and duration of each frame that is in the encoder, by its timestamp there.
  std::map<std::int64_t, std::pair<Time, Time>> spans_;
  std::int64_t last_ticks_ = kNoTime;
  Time last_key_ = 0;
  bool is_first_ = true;
};

}  // namespace

GType VideoEncoderType() {
  static const TransformClass own = {"GstNodeContainerVideoEnc",
                                     "Encodes pictures through libavcodec",
                                     MakeTransform<VideoEncoder>};
  static const GType type = RegisterTransform(own);
  return type;
}

}  // namespace gstnode::containers
