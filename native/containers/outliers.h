#pragma once

#include <deque>
#include <map>

#include "containers/container.h"

namespace gstnode::containers {

// Reads packets, and mends a timestamp that damage has thrown forward. All that follows it would
// otherwise seem to come too late, and be dropped. A true gap is told from it by the packets after
// it, which go on from there.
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
