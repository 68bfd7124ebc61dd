#pragma once

#include <deque>
#include <optional>
#include <set>

#include "containers/decoder.h"
#include "containers/demuxer.h"
#include "containers/schedule.h"

namespace gstnode::containers {

struct TimedFrame {
  // Null at the end.
  Frame frame;
  Time time = kNoTime;
};

// The frames of a video from the one that is shown at `start`, each later than the one before. With
// a schedule, it passes over whatever is not needed for the frames that are shown at those times.
class VideoFrames {
 public:
  // A frame that begins up to `slack` after a time may be the one that is wanted for it.
  // `has_skipped` says whether the demuxer has left the start of the track.
  VideoFrames(Demuxer& demuxer, bool has_skipped, Time start, std::optional<Schedule> schedule,
              Time slack);

  TimedFrame Next();

 private:
  Packet NextPacket();
  bool IsSuperseded(const AVPacket& packet) const;
  void BeginAtKeyFrame(bool has_skipped);
  bool ConfirmsSkip(const AVFrame& first) const;
  bool MissesFrameBefore(Time time);
  void CheckEnd() const;
  void GoFurtherBack();

  Demuxer& demuxer_;
  Decoder decoder_;
  Time start_;
  std::optional<Schedule> schedule_;
  Time slack_;
  // The scheduled time that packets are being sent for.
  Time wanted_;
  Time last_sent_ = kNoTime;
  // The presentation times of the last few packets.
  std::deque<Time> recent_;
  bool has_skipped_ = false;
  // The time that was skipped to, until a frame has shown that the skip did not go too far.
  Time unconfirmed_ = kNoTime;
  // How long before a wanted time decoding has to begin. It grows with each failed skip.
  Time lead_ = 0;
  bool is_from_start_ = true;
  // The presentation times of the packets that have been sent but have not come out as frames yet.
  std::set<Time> due_;
  // Frames up to this time have been returned already, and are dropped if they are decoded again.
  Time given_again_until_ = kNoTime;
  // Frames that are shown before the key frame at which decoding began lack their references.
  Time floor_ = kNoTime;
  Time last_time_ = kNoTime;
  Time last_duration_ = 0;
};

}  // namespace gstnode::containers
