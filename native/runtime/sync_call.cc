#include "runtime/sync_call.h"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <utility>
#include <vector>

#include "runtime/log_trap.h"
#include "runtime/thread.h"

namespace gstnode {
namespace {

// Time is counted in looks at the helper, so that a process which is not scheduled uses up none.
constexpr std::chrono::milliseconds kLookInterval{5};
// In a row, with the helper asleep and no progress in sight.
constexpr int kLooksWhenParked = 30;
// The same, for an object that an earlier call is still stuck on.
constexpr int kLooksWhenKnown = 3;
// In all, with the helper asleep for whatever reason.
constexpr int kLooksAtMost = 400;

// What the JS thread and the helper share.
class Rendezvous {
 public:
  Rendezvous(SyncCall call, const Mailbox& mailbox) : call_(std::move(call)), mailbox_(&mailbox) {}

  // The one that this thread is the helper of.
  static Rendezvous*& Current() {
    static thread_local Rendezvous* current = nullptr;
    return current;
  }

  // The one for whose helper this thread is running JS.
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

  bool Defer(const Letter& letter) {
    const std::lock_guard lock(mutex_);
    if (!is_abandoned_) deferred_.push_back(letter);
    return !is_abandoned_;
  }

  // The JS thread's side.

  void Abandon() { is_abandoned_ = true; }

  bool Wait(Env& env, Lane lane) {
    SpinUntil([this] { return HasNews(); });
    int asleep = 0;
    int parked = 0;
    std::unique_lock lock(mutex_);
    while (!is_done_ && !is_abandoned_) {
      if (task_ != nullptr) {
        Serve(env, lock);
        parked = 0;
      } else if (!changed_.wait_for(lock, kLookInterval, [this] { return HasNews(); })) {
        lock.unlock();
        const bool is_asleep = IsAsleep(env.runner().ThreadOf(lane));
        asleep += is_asleep ? 1 : 0;
        parked = is_asleep && !call_.is_progressing() ? parked + 1 : 0;
        const bool is_known = env.runner().HasStuckLane(lane.object);
        const bool is_stuck =
            asleep >= kLooksAtMost || parked >= (is_known ? kLooksWhenKnown : kLooksWhenParked);
        lock.lock();
        is_abandoned_ = is_stuck && !HasNews();
      }
    }
    // Under the lock, so that the job cannot end first and leave the note to the next.
    if (is_abandoned_) env.runner().MarkStuck(lane);
    for (Letter& letter : std::exchange(deferred_, {})) env.Defer(std::move(letter));
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    return !is_abandoned_;
  }

 private:
  bool HasNews() const { return is_done_ || task_ != nullptr; }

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
  std::vector<Letter> deferred_;
};

Rendezvous* AwaitedBy(const Mailbox& mailbox) {
  Rendezvous* current = Rendezvous::Current();
  return current != nullptr && current->IsAwaitedBy(mailbox) ? current : nullptr;
}

}  // namespace

bool Await(Env& env, SyncCall call) {
  Lane lane = call.lane;
  // A call from a method that another call has led to must not queue behind that one.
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

bool DeferWithinCall(Mailbox& mailbox, const Letter& letter) {
  if (Env* env = mailbox.LocalEnv()) {
    env->Defer(letter);
    return true;
  }
  Rendezvous* call = AwaitedBy(mailbox);
  return call != nullptr && call->Defer(letter);
}

}  // namespace gstnode
