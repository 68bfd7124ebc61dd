#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>

#include "containers/muxer.h"

namespace gstnode::containers {

// Takes each track's packets from a thread of its own, and muxes them in the order of their times.
// A track that is ahead waits for the others, so little is held however unevenly they come.
class Interleaver {
 public:
  Interleaver(GstElement* element, const Fields& settings);

  // Both throw `Stopped` after `Stop`, and after another track's call has failed.
  void Add(std::size_t track, Payload payload);
  // Gives whether it was the last track to end, and the container is now complete.
  bool End(std::size_t track);

  void Stop();
  // Has a `written` flag for each track, false if it had no packets, and the `segments`.
  Record Result();

 private:
  struct Queue {
    std::deque<Payload> payloads;
    std::int64_t bytes = 0;
    bool has_ended = false;
    bool has_had_any = false;
  };

  void WriteWhatIsDue();
  void Begin();

  Fields settings_;
  std::atomic<bool> is_stopping_ = false;
  std::mutex mutex_;
  std::condition_variable room_;
  std::vector<Queue> queues_;
  std::unique_ptr<Destination> destination_;
  std::optional<Muxer> muxer_;
};

}  // namespace gstnode::containers
