#pragma once

#include <deque>
#include <optional>
#include <set>

#include "containers/packets.h"

namespace gstnode::containers {

// Derives each video packet's decoding time (DTS) from the presentation times (PTS). Matroska
// stores no DTS, and those of other containers and of encoders are not always in order.
class DecodingTimes {
 public:
  // Both give the packets whose times are now known.
  std::vector<Payload> Add(Payload payload);
  std::vector<Payload> Finish();

 private:
  Payload TakeFirst();
  void Begin();

  std::deque<Payload> waiting_;
  // The presentation times that have not been used as a decoding time yet.
  std::multiset<Time> unused_;
  bool has_begun_ = false;
};

}  // namespace gstnode::containers
