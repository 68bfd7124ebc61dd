#include "runtime/runner.h"

#include "runtime/ref.h"

namespace gstnode {
namespace {

using Task = std::function<void()>;

// Calls from JS come in runs, and waking a thread takes longer than most of them.
constexpr std::chrono::microseconds kStayAwake{30};

void RunInPool(Task task) {
  // Never freed: its threads may outlive every environment.
  static GThreadPool* const pool = g_thread_pool_new(
      [](gpointer data, gpointer) {
        UserData<Task>::Get(data)();
        UserData<Task>::Destroy(data);
      },
      nullptr, -1, FALSE, nullptr);
  g_thread_pool_push(pool, UserData<Task>::New(std::make_shared<Task>(std::move(task))), nullptr);
}

}  // namespace

void Runner::Submit(Lane lane, std::function<void()> job) {
  std::unique_lock lock(mutex_);
  const auto [entry, was_idle] = lanes_.try_emplace(lane);
  entry->second.jobs.push_back(std::move(job));
  lane_count_ = lanes_.size();
  if (!was_idle) return;
  if (has_spare_ && !is_spare_wanted_) {
    for_spare_ = lane;
    is_spare_wanted_ = true;
  } else {
    // The new thread takes the lock first thing.
    lock.unlock();
    RunInPool([self = shared_from_this(), lane] { self->Work(lane); });
  }
}

bool Runner::Has(Lane lane) {
  const std::lock_guard lock(mutex_);
  return lanes_.count(lane) > 0;
}

ThreadId Runner::ThreadOf(Lane lane) {
  const std::lock_guard lock(mutex_);
  const auto found = lanes_.find(lane);
  return found != lanes_.end() ? found->second.thread : ThreadId::kNone;
}

void Runner::AwaitIdle(std::chrono::milliseconds limit) {
  std::unique_lock lock(mutex_);
  idle_.wait_for(lock, limit, [this] { return lanes_.empty(); });
}

void Runner::MarkStuck(Lane lane) {
  const std::lock_guard lock(mutex_);
  if (const auto found = lanes_.find(lane); found != lanes_.end()) found->second.is_stuck = true;
}

bool Runner::IsStuck(Lane lane) {
  const std::lock_guard lock(mutex_);
  const auto found = lanes_.find(lane);
  return found != lanes_.end() && found->second.is_stuck;
}

bool Runner::HasStuckLane(void* object) {
  const std::lock_guard lock(mutex_);
  for (auto at = lanes_.lower_bound({object, Track{}});
       at != lanes_.end() && at->first.object == object; ++at) {
    if (at->second.is_stuck) return true;
  }
  return false;
}

void Runner::Work(Lane lane) {
  std::unique_lock lock(mutex_);
  for (;;) {
    Drain(lane, lock);
    if (std::exchange(has_spare_, true)) return;
    lock.unlock();
    SpinUntil([this] { return is_spare_wanted_.load(); }, kStayAwake);
    lock.lock();
    has_spare_ = false;
    if (!is_spare_wanted_.exchange(false)) return;
    lane = for_spare_;
  }
}

void Runner::Drain(Lane lane, std::unique_lock<std::mutex>& lock) {
  Queue& queue = lanes_.at(lane);
  queue.thread = CurrentThread();
  while (!queue.jobs.empty()) {
    Task job = std::move(queue.jobs.front());
    queue.jobs.pop_front();
    lock.unlock();
    job();
    job = nullptr;
    lock.lock();
    queue.is_stuck = false;
  }
  lanes_.erase(lane);
  lane_count_ = lanes_.size();
  idle_.notify_all();
}

}  // namespace gstnode
