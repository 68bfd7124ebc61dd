// Cuts picture and sound to a range with no decoding.
#include <algorithm>
#include <deque>
#include <optional>

#include "containers/demuxer.h"
#include "containers/packets.h"

namespace gstnode::containers {
namespace {

// No frame is predicted from one that comes more packets before it and is shown after it.
constexpr std::size_t kMostHeldPackets = 32;

class VideoCopy : public Track {
 public:
  explicit VideoCopy(const Input& input) : Track(input), demuxer_(input) {
    if (start_ > 0) demuxer_.SkipTo(start_);
    header_ = std::make_shared<StreamHeader>(demuxer_.stream());
    header_->frame_rate = demuxer_.FrameRate();
  }

  Output Next() override {
    while (wanted_ == 0 && Read()) {
    }
    if (wanted_ == 0) return {};
    --wanted_;
    Packet packet = std::move(held_.front());
    held_.pop_front();
    packet->flags &= ~AV_PKT_FLAG_DISCARD;
    return ToOutput({header_, std::move(packet)});
  }

 private:
  // A packet from beyond the range is held, and goes along only if one within it follows.
  bool Read() {
    Packet packet = demuxer_.Next();
    if (!packet) return false;
    SetTimes(*packet);
    const bool is_first = key_frame_ == kNoTime;
    if (is_first && !IsKeyFrame(*packet)) return true;
    if (is_first) {
      key_frame_ = packet->pts;
      AdoptExtradata(*header_, *packet);
    }
    // These are predicted from before the key frame.
    if (packet->pts < key_frame_) return true;
    const Time shown = packet->pts;
    const bool is_hidden = IsHidden(*packet);
    const bool is_wanted = shown < stop_ - demuxer_.Tick() / 2 && (!is_hidden || shown < start_);
    if (is_wanted && !is_hidden && has_shown_any_) CheckNoEditBefore(shown);
    has_shown_any_ |= is_wanted && !is_hidden;
    reached_ = std::max(reached_, shown + packet->duration);
    if (held_.size() < kMostHeldPackets || is_wanted) held_.push_back(std::move(packet));
    if (is_wanted && reached_ > start_) wanted_ = held_.size();
    return is_wanted || held_.size() < kMostHeldPackets || shown < stop_;
  }

  void SetTimes(AVPacket& packet) {
    if (packet.duration <= 0) packet.duration = demuxer_.UsualDuration();
    if (packet.pts == kNoTime && header_->parameters->video_delay > 0)
      throw Error(GST_STREAM_ERROR_FORMAT,
                  "it does not say when each frame is shown, which a copy needs. Encode its video");
    if (packet.pts == kNoTime) packet.pts = packet.dts != kNoTime ? packet.dts : next_time_;
    next_time_ = packet.pts + packet.duration;
  }

  void CheckNoEditBefore(Time shown) const {
    const auto begins_edit = [shown](const Packet& held) {
      return IsHidden(*held) && IsKeyFrame(*held) && held->pts <= shown;
    };
    if (held_.size() < kMostHeldPackets && std::none_of(held_.begin(), held_.end(), begins_edit))
      return;
    throw Error(GST_STREAM_ERROR_FORMAT,
                "its edit list cuts between key frames, which a copy cannot. Encode its video");
  }

  Demuxer demuxer_;
  std::shared_ptr<StreamHeader> header_;
  std::deque<Packet> held_;
  // How many of those are to be put out.
  std::size_t wanted_ = 0;
  Time key_frame_ = kNoTime;
  Time reached_ = kNoTime;
  Time next_time_ = 0;
  bool has_shown_any_ = false;
};

// FLAC's header has the number of samples and their checksum, and zeros say that they are unknown.
void ForgetLengthOfFlac(AVCodecParameters& parameters) {
  constexpr int kStreamInfoSize = 34;
  if (parameters.extradata_size < kStreamInfoSize) return;
  parameters.extradata[13] &= 0xf0;
  std::fill(parameters.extradata + 14, parameters.extradata + kStreamInfoSize, 0);
}

class AudioCopy : public Track {
 public:
  explicit AudioCopy(const Input& input) : Track(input), demuxer_(input) {
    if (start_ > 0) demuxer_.SkipTo(start_);
    header_ = std::make_shared<StreamHeader>(demuxer_.stream());
    AVCodecParameters& parameters = *header_->parameters;
    header_->time_base = {1, std::max(parameters.sample_rate, 1)};
    // MPEG-TS repeats the configuration of AAC in each packet, and other containers have it once.
    if (parameters.codec_id == AV_CODEC_ID_AAC && parameters.extradata_size == 0)
      filter_.emplace("aac_adtstoasc", parameters);
    if (parameters.codec_id == AV_CODEC_ID_FLAC && (start_ > 0 || stop_ != kNever))
      ForgetLengthOfFlac(parameters);
    if (parameters.codec_id == AV_CODEC_ID_MP3) parameters.block_align = 0;
  }

  Output Next() override {
    while (Packet packet = demuxer_.Next()) {
      if (filter_ && !filter_->Apply(*packet)) continue;
      if (is_first_) AdoptExtradata(*header_, *packet);
      SetTimes(*packet);
      if (packet->pts >= stop_) break;
      // What comes before the whole is the encoder's delay, which its decoder needs.
      const bool is_delay = start_ <= 0 && packet->pts < 0 && packet->pts > -kSecond / 4;
      if (!is_delay && (next_time_ <= start_ || IsHidden(*packet))) continue;
      packet->flags &= ~AV_PKT_FLAG_DISCARD;
      if (std::exchange(is_first_, false) && is_delay) NoteDelay(*packet);
      return ToOutput({header_, std::move(packet)});
    }
    return {};
  }

 private:
  // Times that were rounded to milliseconds would make the packets of an MP4 uneven.
  void SetTimes(AVPacket& packet) {
    const AVRational sample = header_->time_base;
    const Time length =
        ToTime(av_get_audio_frame_duration2(header_->parameters.get(), packet.size), sample);
    const Time rounding = demuxer_.Tick() + ToTime(1, sample);
    if (packet.duration <= 0 || std::abs(packet.duration - length) <= rounding)
      packet.duration = length;
    const bool follows = next_time_ != kNoTime &&
                         (packet.pts == kNoTime || std::abs(packet.pts - next_time_) <= rounding);
    packet.pts = follows ? next_time_ : packet.pts != kNoTime ? packet.pts : 0;
    packet.dts = packet.pts;
    next_time_ = ToTime(ToTicks(packet.pts, sample) + ToTicks(packet.duration, sample), sample);
  }

  // Containers with no edit list have a field for it. That of Opus is in the codec's own header.
  void NoteDelay(const AVPacket& first) const {
    AVCodecParameters& parameters = *header_->parameters;
    if (parameters.codec_id == AV_CODEC_ID_MP3 || parameters.codec_id == AV_CODEC_ID_AAC)
      parameters.initial_padding = static_cast<int>(ToTicks(-first.pts, header_->time_base));
  }

  Demuxer demuxer_;
  std::shared_ptr<StreamHeader> header_;
  std::optional<PacketFilter> filter_;
  Time next_time_ = kNoTime;
  bool is_first_ = true;
};

}  // namespace

std::unique_ptr<Track> CopyVideo(const Input& input) { return std::make_unique<VideoCopy>(input); }
std::unique_ptr<Track> CopyAudio(const Input& input) { return std::make_unique<AudioCopy>(input); }

}  // namespace gstnode::containers
