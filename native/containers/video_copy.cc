// Cuts a video to a range with no decoding.
#include <algorithm>
#include <deque>

#include "containers/copied_stream.h"

namespace gstnode::containers {
namespace {

// The furthest that a frame can be, in packets, from a reference frame that is shown after it.
constexpr std::size_t kMostHeldPackets = 32;

class VideoCopy : public Track {
 public:
  explicit VideoCopy(const Input& input) : Track(input) {
    if (start_ > 0) demuxer_.SkipTo(start_);
    stream_.header()->frame_rate = demuxer_.FrameRate();
  }

  Output Next() override {
    while (wanted_ == 0 && Read()) {
    }
    if (wanted_ == 0) return {};
    --wanted_;
    Packet packet = std::move(held_.front());
    held_.pop_front();
    packet->flags &= ~AV_PKT_FLAG_DISCARD;
    if (!stream_.Prepare(*packet))
      throw Error(GST_STREAM_ERROR_DEMUX, "its video is damaged, and cannot be copied");
    return ToOutput({stream_.header(), std::move(packet)});
  }

 private:
  // A packet beyond the range is held, and is output only if a packet within the range follows.
  bool Read() {
    Packet packet = demuxer_.Next();
    if (!packet) return false;
    SetTimes(*packet);
    const bool is_first = key_frame_ == kNoTime;
    if (is_first && !IsKeyFrame(*packet)) return true;
    if (is_first) key_frame_ = packet->pts;
    // Skip frames shown before the first key frame, whose references are missing.
    if (packet->pts < key_frame_) return true;
    const Time shown = packet->pts;
    const bool is_hidden = IsHidden(*packet);
    const bool is_wanted = shown < stop_ - demuxer_.Rounding() && (!is_hidden || shown < start_);

    if (is_wanted && !is_hidden && has_shown_any_) CheckNoEditBefore(shown);
    has_shown_any_ |= is_wanted && !is_hidden;
    reached_ = std::max(reached_, shown + packet->duration);
    if (held_.size() < kMostHeldPackets || is_wanted) held_.push_back(std::move(packet));
    if (is_wanted && reached_ > start_) wanted_ = held_.size();
    return is_wanted || held_.size() < kMostHeldPackets || shown < stop_;
  }

  void SetTimes(AVPacket& packet) {
    if (packet.duration <= 0) packet.duration = demuxer_.UsualDuration();
    if (packet.pts == kNoTime && stream_.parameters().video_delay > 0)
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

  CopiedStream stream_{demuxer_};
  std::deque<Packet> held_;
  // How many of the held packets are to be output.
  std::size_t wanted_ = 0;
  Time key_frame_ = kNoTime;
  Time reached_ = kNoTime;
  Time next_time_ = 0;
  bool has_shown_any_ = false;
};

}  // namespace

std::unique_ptr<Track> CopyVideo(const Input& input) { return std::make_unique<VideoCopy>(input); }

}  // namespace gstnode::containers
