// Cuts subtitles to a range, and changes the form of those that are text.
#include <algorithm>

#include "containers/decoder.h"
#include "containers/demuxer.h"
#include "containers/packets.h"

namespace gstnode::containers {
namespace {

// A subtitle that began longer before a range than this is not looked for.
constexpr Time kLongestSubtitle = 60 * kSecond;
// A file may have a subtitle so much later than the picture that it belongs to.
constexpr Time kLatestSubtitle = 10 * kSecond;
constexpr int kLargestSubtitle = 1 << 20;

class TextConverter {
 public:
  TextConverter(const Input& input, const AVStream& stream, const std::string& name)
      : decoder_(OpenDecoder(input, stream)) {
    const AVCodec* encoder = avcodec_find_encoder_by_name(name.c_str());
    if (encoder == nullptr)
      throw Error(GST_CORE_ERROR_MISSING_PLUGIN, "this FFmpeg has no encoder for " + name);
    encoder_.reset(Allocated(avcodec_alloc_context3(encoder)));
    encoder_->time_base = {1, 1000};
    // The styles that the decoded text refers to.
    if (decoder_->subtitle_header != nullptr) {
      encoder_->subtitle_header = reinterpret_cast<std::uint8_t*>(
          Allocated(av_strdup(reinterpret_cast<const char*>(decoder_->subtitle_header))));
      encoder_->subtitle_header_size = decoder_->subtitle_header_size;
    }
    Checked(avcodec_open2(encoder_.get(), encoder, nullptr));
  }

  const AVCodecContext& encoder() const { return *encoder_; }

  // Null for a packet that only clears the screen.
  Packet Convert(AVPacket& packet) {
    const Complaints complaints;
    AVSubtitle subtitle{};
    int has_subtitle = 0;
    int result = avcodec_decode_subtitle2(decoder_.get(), &subtitle, &has_subtitle, &packet);
    const Owned<AVSubtitle, avsubtitle_free> decoded(&subtitle);
    if (result >= 0 && (has_subtitle == 0 || subtitle.num_rects == 0)) return {};
    subtitle.start_display_time = 0;
    if (result >= 0)
      result = avcodec_encode_subtitle(encoder_.get(), bytes_.data(), kLargestSubtitle, &subtitle);
    if (result < 0)
      throw Error(GST_STREAM_ERROR_DECODE, "its subtitles are damaged (" +
                                               complaints.Reason(result) +
                                               "). With subtitles: false they are left out");
    if (result == 0) return {};
    Packet converted = NewPacket();
    Checked(av_new_packet(converted.get(), result));
    std::copy_n(bytes_.data(), result, converted->data);
    converted->pts = packet.pts;
    converted->duration = packet.duration;
    return converted;
  }

 private:
  Codec decoder_;
  Codec encoder_;
  std::vector<std::uint8_t> bytes_ = std::vector<std::uint8_t>(kLargestSubtitle);
};

class SubtitleTrack : public Track {
 public:
  explicit SubtitleTrack(const Input& input) : Track(input), demuxer_(input) {
    if (start_ > kLongestSubtitle) demuxer_.SkipTo(start_ - kLongestSubtitle);
    const std::string encoder = input.settings.Text("encoder");
    if (!encoder.empty()) converter_.emplace(input, demuxer_.stream(), encoder);
    header_ = converter_ ? std::make_shared<StreamHeader>(converter_->encoder())
                         : std::make_shared<StreamHeader>(demuxer_.stream());
  }

  Output Next() override {
    while (Packet packet = demuxer_.Next()) {
      if (packet->pts == kNoTime) continue;
      if (packet->pts >= stop_ + (packet->size == 0 ? kLatestSubtitle : 0)) break;
      if (packet->size > 0 && converter_) packet = converter_->Convert(*packet);
      if (!packet) continue;
      const Time end = std::min(packet->pts + packet->duration, stop_);
      if (packet->pts < start_ && end <= start_) continue;
      packet->pts = packet->dts = std::max(packet->pts, start_);
      packet->duration = std::max<Time>(end - packet->pts, 0);
      packet->flags = AV_PKT_FLAG_KEY;
      return ToOutput({header_, std::move(packet)});
    }
    return {};
  }

 private:
  Demuxer demuxer_;
  std::optional<TextConverter> converter_;
  std::shared_ptr<const StreamHeader> header_;
};

}  // namespace

std::unique_ptr<Track> CopySubtitles(const Input& input) {
  return std::make_unique<SubtitleTrack>(input);
}

}  // namespace gstnode::containers
