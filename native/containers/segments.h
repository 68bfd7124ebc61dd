#pragma once

#include "containers/av.h"

namespace gstnode::containers {

// The most that rounding can separate two times that are meant to be equal.
inline constexpr Time kTimeRounding = kMillisecond / 10;

// Decides where a package's segments begin: each with the frame that plays at a multiple of the
// segment duration. Every encoder and muxer of a package uses this, so they all agree.
class Segments {
 public:
  explicit Segments(Time duration) : duration_(duration) {}

  // Whether a segment after the first begins with this frame. Frames have to come in order.
  bool BeginsWith(Time time, Time duration) {
    const std::int64_t number = (time + duration - kTimeRounding) / duration_;
    return number > number_ && std::exchange(number_, number) >= 0;
  }

 private:
  Time duration_;
  std::int64_t number_ = -1;
};

}  // namespace gstnode::containers
