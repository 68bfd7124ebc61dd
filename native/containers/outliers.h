#pragma once

#include <deque>
#include <map>

#include "containers/container.h"

namespace gstnode::containers {

// Reads packets, and repairs a timestamp that damage has moved forward. Everything after it would
// otherwise seem late, and be dropped. A real gap differs in that the following packets continue
// from the new time.
class OutlierFilter {
 public:
  explicit OutlierFilter(Container& container) : container_(&container) {}

  // As `Container::Read`.
  Packet Read();

 private:
  struct Progress {
    Time reached = kNoTime;
    Time step = 0;
  };

  void MendFirst(const AVStream& stream, const Progress& progress);

  Container* container_;
  std::deque<Packet> ahead_;
  std::map<int, Progress> streams_;
};

}  // namespace gstnode::containers
