// Runs the GStreamer calls that may block. They get threads of their own, without limit: in libuv's
// pool, four of them would stop all file I/O.
#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <utility>

namespace gstnode {

// Jobs of one lane run in order, one at a time. Lanes never wait for each other.
enum class Track : std::uint8_t { kState, kEvents, kOther };
using Lane = std::pair<const void*, Track>;

class Runner : public std::enable_shared_from_this<Runner> {
 public:
  // The job is also destroyed off the calling thread, with whatever it captured.
  void Submit(Lane lane, std::function<void()> job);
  bool IsBusy(Lane lane);
  void AwaitIdle(std::chrono::milliseconds limit);

 private:
  void Drain(Lane lane);

  std::mutex mutex_;
  std::condition_variable idle_;
  std::map<Lane, std::deque<std::function<void()>>> lanes_;
};

}  // namespace gstnode
