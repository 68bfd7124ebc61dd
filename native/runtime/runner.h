// Runs the GStreamer calls that may block. They get threads of their own, without limit: in libuv's
// pool, four of them would stop all file I/O.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <tuple>

#include "runtime/thread.h"

namespace gstnode {

enum class Track : std::uint8_t { kState, kEvents, kChanges, kReads, kOther };

// Jobs of one lane run in order, one at a time. Lanes never wait for each other.
struct Lane {
  void* object;
  Track track;
  // Tells apart the lanes of one track.
  const void* topic = nullptr;

  bool operator<(const Lane& other) const {
    return std::tie(object, track, topic) < std::tie(other.object, other.track, other.topic);
  }
};

class Runner : public std::enable_shared_from_this<Runner> {
 public:
  // The job is also destroyed off the calling thread, with whatever it captured.
  void Submit(Lane lane, std::function<void()> job);
  bool IsIdle() const { return lane_count_ == 0; }
  bool IsBusy(Lane lane) { return !IsIdle() && Has(lane); }
  // The thread that is running a job of the lane, if one is.
  ThreadId ThreadOf(Lane lane);
  void AwaitIdle(std::chrono::milliseconds limit);

  // Notes that the job which the lane is running waits for a stream. The note goes with the job.
  void MarkStuck(Lane lane);
  bool IsStuck(Lane lane);
  bool HasStuckLane(void* object);

 private:
  struct Queue {
    std::deque<std::function<void()>> jobs;
    ThreadId thread = ThreadId::kNone;
    bool is_stuck = false;
  };

  bool Has(Lane lane);
  void Work(Lane lane);
  void Drain(Lane lane, std::unique_lock<std::mutex>& lock);

  std::mutex mutex_;
  std::condition_variable idle_;
  std::map<Lane, Queue> lanes_;
  std::atomic<std::size_t> lane_count_{0};
  // One thread that has run out of jobs stays awake for a moment, and can be handed a lane.
  bool has_spare_ = false;
  std::atomic<bool> is_spare_wanted_{false};
  Lane for_spare_{};
};

}  // namespace gstnode
