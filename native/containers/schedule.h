#pragma once

#include <algorithm>

#include "containers/av.h"

namespace gstnode::containers {

// The times at which a job wants a video's frames, in order: a list, or a fixed frame rate.
class Schedule {
 public:
  explicit Schedule(std::vector<Time> times) : times_(std::move(times)) {}
  Schedule(AVRational rate, Time first, Time stop) : rate_(rate), first_(first), stop_(stop) {}

  bool IsRate() const { return rate_.num > 0; }

  // kNever beyond the last.
  Time At(std::int64_t index) const {
    if (!IsRate()) return index < static_cast<std::int64_t>(times_.size()) ? times_[index] : kNever;
    const Time time = first_ + ToTime(index, av_inv_q(rate_));
    return time < stop_ ? time : kNever;
  }

  // The first of them that is not before `time`.
  Time From(Time time) const {
    if (!IsRate()) return At(std::lower_bound(times_.begin(), times_.end(), time) - times_.begin());
    const Time since = std::max<Time>(time - first_, 0);
    return At(av_rescale_q_rnd(since, kNanoseconds, av_inv_q(rate_), AV_ROUND_UP));
  }

 private:
  std::vector<Time> times_;
  AVRational rate_{0, 1};
  Time first_ = 0;
  Time stop_ = 0;
};

}  // namespace gstnode::containers
