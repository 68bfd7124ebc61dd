// From the timestamps in a file to the times of a job, which count from zero and never jump.
#pragma once

#include <map>

#include "containers/container.h"

namespace gstnode::containers {

// The timestamp, in nanoseconds, that is time zero for a stream.
Time OriginOf(const Container& container, const AVStream& stream);

// Whether two streams are timed by one clock, which those of two programs in a broadcast are not.
bool ShareClock(const Container& container, const AVStream& one, const AVStream& other);

// Whether its timestamps may start afresh midway, as when two recordings were joined.
bool MayBeSpliced(const Container& container);

// Whether the timestamps do restart, judging by probes at several offsets. If so, a time can only
// be found by reading from the start. This moves the container's position.
bool IsSpliced(Container& container, const AVStream& stream);

// Gives packets their times. Each source passes it the packets of all streams, and so they all
// close a splice by the same amount and their tracks stay in step.
class Timestamps {
 public:
  // What to do where timestamps jump. Gaps can be closed only if the input is never seeked.
  enum class Jumps { kNone, kKeepGaps, kCloseGaps };

  // `near` is about the time of the first packet, which tells how often a clock has wrapped.
  Timestamps(Time origin, Time near, Jumps jumps) : origin_(origin), near_(near), jumps_(jumps) {}

  // Changes a packet's times from the stream's time base to a job's.
  void Convert(AVPacket& packet, const AVStream& stream);

  // The decoding time of the last packet of picture or sound.
  Time now() const { return now_; }
  // When the latest of all packets ends.
  Time end() const { return end_; }
  // The longest gap between two packets of a stream. The last frame may be shown for as long.
  Time longest_step() const { return longest_step_; }

 private:
  struct Clock {
    Time offset = 0;
    Time offset_before = 0;
    Time last = kNoTime;
    Time step = 0;
  };

  Time Unwrapped(Time time, const AVStream& stream) const;
  void FollowJump(Clock& clock, Time stated, const AVStream& stream);

  Time origin_;
  Time near_;
  Jumps jumps_;
  std::map<int, Clock> clocks_;
  // What is added to timestamps since the latest splice.
  Time offset_ = 0;
  Time now_ = kNoTime;
  Time end_ = kNoTime;
  Time longest_step_ = 0;
};

}  // namespace gstnode::containers
