#pragma once

#include <deque>
#include <optional>
#include <set>

#include "containers/packets.h"

namespace gstnode::containers {

// Works out when each frame of a video is decoded from when the frames are shown. Matroska stores
// no decoding times, and those of other containers and of encoders are not always in order.
class DecodingTimes {
 public:
  // Both give the packets whose times are now known.
  std::vector<Payload> Add(Payload payload);
  std::vector<Payload> Finish();

 private:
  Payload TakeFirst();
  void Begin();

  std::deque<Payload> waiting_;
  // The times at which frames are shown that no frame is decoded at yet.
  std::multiset<Time> unused_;
  bool has_begun_ = false;
};

}  // namespace gstnode::containers
