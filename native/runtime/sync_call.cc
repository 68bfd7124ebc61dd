#include "runtime/sync_call.h"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "runtime/log_trap.h"
#include "runtime/thread.h"

namespace gstnode {
namespace {

// Time is counted in polls of the helper, so none passes while the process is not scheduled.
constexpr std::chrono::milliseconds kLookInterval{5};
// How many polls may find the helper asleep before JS gives up: consecutive with the stream parked,
// consecutive with no stream at work, and in total.
constexpr int kLooksWhenParked = 6;
constexpr int kLooksWhenUnknown = 30;
constexpr int kLooksAtMost = 400;

class Patience {
 public:
  // Takes the state at one poll, or nullopt if the helper was awake.
  bool IsOverAfter(std::optional<BlockedState> state) {
    asleep_ += state ? 1 : 0;
    unknown_ = state && state != BlockedState::kAtWork ? unknown_ + 1 : 0;
    parked_ = state == BlockedState::kParked ? parked_ + 1 : 0;
    return parked_ >= kLooksWhenParked || unknown_ >= kLooksWhenUnknown || asleep_ >= kLooksAtMost;
  }

 private:
  int asleep_ = 0;
  int unknown_ = 0;
  int parked_ = 0;
};

// What the JS thread and the helper share.
class Rendezvous {
 public:
  Rendezvous(SyncCall call, const Mailbox& mailbox) : call_(std::move(call)), mailbox_(&mailbox) {}

  // The rendezvous for which this thread is the helper.
  static Rendezvous*& Current() {
    static thread_local Rendezvous* current = nullptr;
    return current;
  }

  // The rendezvous for whose helper this thread is running JS.
  static Rendezvous*& Served() {
    static thread_local Rendezvous* served = nullptr;
    return served;
  }

  // The helper's side.

  void Help() {
    if (is_abandoned_ && !call_.stays_queued) return;
    std::exception_ptr failure;
    const std::function<void()> work = [&] {
      Rendezvous* outer = std::exchange(Current(), this);
      try {
        const LogTrap trap;
        call_.work();
        trap.Check();
      } catch (...) {
        failure = std::current_exception();
      }
      Current() = outer;
    };
    call_.thread ? call_.thread->Run(work) : work();
    if (!Finish(failure) && call_.late) {
      const LogTrap ignored;
      call_.late(failure);
    }
    // References are dropped here, since the last one runs a finalizer.
    call_.work = nullptr;
    call_.late = nullptr;
  }

  bool IsAwaitedBy(const Mailbox& mailbox) const { return mailbox_ == &mailbox && !is_abandoned_; }

  bool RunOnJsThread(const std::function<void(Env&)>& task) {
    std::unique_lock lock(mutex_);
    if (is_abandoned_) return false;
    task_ = &task;
    changed_.notify_all();
    changed_.wait(lock, [this] { return task_ == nullptr; });
    return true;
  }

  bool Defer(const Notification& notification) {
    const std::lock_guard lock(mutex_);
    if (!is_abandoned_) deferred_.push_back(notification);
    return !is_abandoned_;
  }

  // The JS thread's side.

  void Abandon() { is_abandoned_ = true; }

  bool Wait(Env& env, Lane lane) {
    SpinUntil([this] { return HasNews(); });
    Patience patience;
    std::unique_lock lock(mutex_);
    while (!is_done_ && !is_abandoned_) {
      if (task_ != nullptr) {
        Serve(env, lock);
        patience = {};
      } else if (!changed_.wait_for(lock, kLookInterval, [this] { return HasNews(); })) {
        lock.unlock();
        const bool is_stuck = patience.IsOverAfter(Look(env.runner(), lane));
        lock.lock();
        is_abandoned_ = is_stuck && !HasNews();
      }
    }
    // Under the lock, or this job could end first, and the lane's next one would be marked.
    if (is_abandoned_) env.runner().MarkStuck(lane);
    for (Notification& notification : std::exchange(deferred_, {}))
      env.Defer(std::move(notification));
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    return !is_abandoned_;
  }

 private:
  bool HasNews() const { return is_done_ || task_ != nullptr; }

  std::optional<BlockedState> Look(Runner& runner, Lane lane) const {
    if (!IsAsleep(runner.ThreadOf(lane))) return std::nullopt;
    if (call_.thread && !IsAsleep(call_.thread->thread())) return std::nullopt;
    const BlockedState state = call_.blocked_state();
    // If an earlier call on the object was given up and is still stuck, its stream is parked.
    const bool is_known = state == BlockedState::kUnknown && runner.HasStuckLane(lane.object);
    return is_known ? BlockedState::kParked : state;
  }

  bool Finish(std::exception_ptr& failure) {
    const std::lock_guard lock(mutex_);
    if (is_abandoned_) return false;
    failure_ = std::exchange(failure, nullptr);
    is_done_ = true;
    changed_.notify_all();
    return true;
  }

  void Serve(Env& env, std::unique_lock<std::mutex>& lock) {
    lock.unlock();
    Rendezvous* outer = std::exchange(Served(), this);
    (*task_)(env);
    Served() = outer;
    lock.lock();
    task_ = nullptr;
    changed_.notify_all();
  }

  SyncCall call_;
  const Mailbox* mailbox_;  // Only compared.

  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<bool> is_done_{false};
  std::atomic<bool> is_abandoned_{false};
  std::atomic<const std::function<void(Env&)>*> task_{nullptr};
  std::exception_ptr failure_;
  std::vector<Notification> deferred_;
};

Rendezvous* AwaitedBy(const Mailbox& mailbox) {
  Rendezvous* current = Rendezvous::Current();
  return current != nullptr && current->IsAwaitedBy(mailbox) ? current : nullptr;
}

}  // namespace

bool Await(Env& env, SyncCall call) {
  Lane lane = call.lane;
  // A call made from a callback of another call must not queue behind that outer call.
  if (Rendezvous::Served() != nullptr) {
    lane.topic = Rendezvous::Served();
    call.thread = nullptr;
  }
  const bool is_hopeless = call.stays_queued && env.runner().IsStuck(lane);
  const auto rendezvous = std::make_shared<Rendezvous>(std::move(call), *env.mailbox());
  if (is_hopeless) rendezvous->Abandon();
  env.runner().Submit(lane, [rendezvous] { rendezvous->Help(); });
  return !is_hopeless && rendezvous->Wait(env, lane);
}

bool IsCallFromJs(const Mailbox& mailbox) {
  return mailbox.LocalEnv() != nullptr || AwaitedBy(mailbox) != nullptr;
}

bool IsHelperThread() { return Rendezvous::Current() != nullptr; }

bool RunWithinCall(Mailbox& mailbox, const std::function<void(Env&)>& task) {
  if (Env* env = mailbox.LocalEnv()) {
    task(*env);
    return true;
  }
  Rendezvous* call = AwaitedBy(mailbox);
  return call != nullptr && call->RunOnJsThread(task);
}

bool DeferWithinCall(Mailbox& mailbox, const Notification& notification) {
  if (Env* env = mailbox.LocalEnv()) {
    env->Defer(notification);
    return true;
  }
  Rendezvous* call = AwaitedBy(mailbox);
  return call != nullptr && call->Defer(notification);
}

}  // namespace gstnode
