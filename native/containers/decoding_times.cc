#include "containers/decoding_times.h"

#include <algorithm>

namespace gstnode::containers {
namespace {

// H.264 and HEVC reorder up to sixteen frames.
constexpr std::size_t kReorderWindow = 17;

}  // namespace

std::vector<Payload> DecodingTimes::Add(Payload payload) {
  unused_.insert(payload.packet->pts);
  waiting_.push_back(std::move(payload));
  std::vector<Payload> ready;
  if (waiting_.size() > kReorderWindow) ready.push_back(TakeFirst());
  return ready;
}

std::vector<Payload> DecodingTimes::Finish() {
  std::vector<Payload> ready;
  while (!waiting_.empty()) ready.push_back(TakeFirst());
  return ready;
}

// The DTS values are the sorted PTS values, shifted earlier by the reorder depth.
void DecodingTimes::Begin() {
  std::ptrdiff_t depth = waiting_.front().header->parameters->video_delay;
  for (auto frame = waiting_.begin(); frame != waiting_.end(); ++frame) {
    depth = std::max(depth, std::count_if(waiting_.begin(), frame, [&](const Payload& before) {
                       return before.packet->pts > frame->packet->pts;
                     }));
  }
  const Time first = *unused_.begin();
  const Time step = unused_.size() > 1 ? *std::next(unused_.begin()) - first : 0;
  for (depth = std::min<std::ptrdiff_t>(depth, kReorderWindow); depth > 0; --depth)
    unused_.insert(first - depth * std::clamp(step, kMillisecond, kSecond));
}

Payload DecodingTimes::TakeFirst() {
  if (!std::exchange(has_begun_, true)) Begin();
  Time time = unused_.extract(unused_.begin()).value();
  // Where more frames are reordered than at first, those before them are decoded sooner.
  Time lead = 0;
  for (const Payload& later : waiting_) {
    time = std::min(time, later.packet->pts - lead);
    lead += kMillisecond;
  }
  Payload first = std::move(waiting_.front());
  waiting_.pop_front();
  first.packet->dts = time;
  return first;
}

}  // namespace gstnode::containers
