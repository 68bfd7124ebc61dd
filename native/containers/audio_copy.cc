// Cuts sound to a range with no decoding.
#include <algorithm>
#include <deque>

#include "containers/copied_stream.h"

namespace gstnode::containers {
namespace {

// The longest encoder delay to expect.
constexpr Time kLongestDelay = kSecond / 4;
constexpr int kOpusPreSkipOffset = 10;

class AudioCopy : public Track {
 public:
  explicit AudioCopy(const Input& input) : Track(input) {
    if (start_ > kLongestDelay) demuxer_.SkipTo(start_ - kLongestDelay);
    AVCodecParameters& parameters = stream_.parameters();
    stream_.header()->time_base = Sample();
    if (parameters.codec_id == AV_CODEC_ID_MP3) parameters.block_align = 0;
    const AVCodecDescriptor* codec = avcodec_descriptor_get(parameters.codec_id);
    overlaps_ = codec != nullptr && (codec->props & AV_CODEC_PROP_LOSSY) != 0;
    Begin();
  }

  Output Next() override {
    Packet packet = ahead_.empty() ? Read() : std::move(ahead_.front());
    if (!ahead_.empty()) ahead_.pop_front();
    while (packet && IsHidden(*packet) && packet->pts >= start_) packet = Read();
    if (!packet || packet->pts >= stop_) return {};
    packet->flags &= ~AV_PKT_FLAG_DISCARD;
    if (overlaps_ && packet->pts + packet->duration > stop_) HideEnd(*packet);
    return ToOutput({stream_.header(), std::move(packet)});
  }

 private:
  AVRational Sample() const { return {1, std::max(stream_.parameters().sample_rate, 1)}; }

  Packet Read() {
    while (Packet packet = demuxer_.Next()) {
      if (packet->pts >= stop_) break;
      if (!stream_.Prepare(*packet)) continue;
      SetTimes(*packet);
      return packet;
    }
    return {};
  }

  // A lossy decoder needs the packet before the first audible one, or all of the encoder delay.
  void Begin() {
    while (Packet packet = Read()) {
      const bool is_heard = packet->pts + packet->duration > start_;
      ahead_.push_back(std::move(packet));
      if (is_heard) break;
      const auto is_needed = [this] {
        const bool is_delay = start_ <= 0 && ahead_.front()->pts > start_ - kLongestDelay;
        return overlaps_ && (ahead_.size() == 1 || is_delay);
      };
      while (!ahead_.empty() && !is_needed()) ahead_.pop_front();
    }
    if (ahead_.empty() || ahead_.back()->pts + ahead_.back()->duration <= start_) ahead_.clear();
    if (!ahead_.empty() && ahead_.front()->pts < start_) HideStart(*ahead_.front());
  }

  // Times that were rounded to milliseconds would make the packets of an MP4 uneven.
  void SetTimes(AVPacket& packet) {
    const AVRational sample = Sample();
    const Time length =
        ToTime(av_get_audio_frame_duration2(&stream_.parameters(), packet.size), sample);
    const Time rounding = demuxer_.Tick() + ToTime(1, sample);
    if (packet.duration <= 0 || std::abs(packet.duration - length) <= rounding)
      packet.duration = length;
    const bool follows = next_time_ != kNoTime &&
                         (packet.pts == kNoTime || std::abs(packet.pts - next_time_) <= rounding);
    packet.pts = follows ? next_time_ : packet.pts != kNoTime ? packet.pts : 0;
    packet.dts = packet.pts;
    next_time_ = ToTime(ToTicks(packet.pts, sample) + ToTicks(packet.duration, sample), sample);
  }

  // Marks the samples before the range as skipped. With no edit list, they count as encoder delay.
  void HideStart(AVPacket& first) const {
    const Time length = start_ - first.pts;
    AVCodecParameters& parameters = stream_.parameters();
    const auto samples = static_cast<int>(ToTicks(std::min(length, kSecond), Sample()));
    const bool is_cut_opus = parameters.codec_id == AV_CODEC_ID_OPUS && start_ > 0 &&
                             parameters.extradata_size >= kOpusPreSkipOffset + 2;
    if (is_cut_opus) GST_WRITE_UINT16_LE(parameters.extradata + kOpusPreSkipOffset, samples);
    if (is_cut_opus || parameters.codec_id == AV_CODEC_ID_MP3 ||
        parameters.codec_id == AV_CODEC_ID_AAC)
      parameters.initial_padding = samples;
    GST_WRITE_UINT32_LE(SkippedSamplesOf(first), samples);
  }

  // Some muxers go by the last packet's duration, and some by its padding.
  void HideEnd(AVPacket& packet) const {
    const Time excess = std::min(packet.pts + packet.duration - stop_, kSecond);
    packet.duration -= excess;
    GST_WRITE_UINT32_LE(SkippedSamplesOf(packet) + 4, ToTicks(excess, Sample()));
  }

  CopiedStream stream_{demuxer_};
  bool overlaps_ = false;
  // The packets up to the first audible one.
  std::deque<Packet> ahead_;
  Time next_time_ = kNoTime;
};

}  // namespace

std::unique_ptr<Track> CopyAudio(const Input& input) { return std::make_unique<AudioCopy>(input); }

}  // namespace gstnode::containers
