#include "runtime/runner.h"

#include "runtime/ref.h"

namespace gstnode {
namespace {

using Task = std::function<void()>;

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
  const std::lock_guard lock(mutex_);
  const auto [entry, was_idle] = lanes_.try_emplace(lane);
  entry->second.push_back(std::move(job));
  if (was_idle) RunInPool([self = shared_from_this(), lane] { self->Drain(lane); });
}

bool Runner::IsBusy(Lane lane) {
  const std::lock_guard lock(mutex_);
  return lanes_.count(lane) > 0;
}

void Runner::AwaitIdle(std::chrono::milliseconds limit) {
  std::unique_lock lock(mutex_);
  idle_.wait_for(lock, limit, [this] { return lanes_.empty(); });
}

void Runner::Drain(Lane lane) {
  std::unique_lock lock(mutex_);
  auto& jobs = lanes_.at(lane);
  while (!jobs.empty()) {
    Task job = std::move(jobs.front());
    jobs.pop_front();
    lock.unlock();
    job();
    job = nullptr;
    lock.lock();
  }
  lanes_.erase(lane);
  idle_.notify_all();
}

}  // namespace gstnode
