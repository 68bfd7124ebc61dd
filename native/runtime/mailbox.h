// The only channel from GStreamer's threads to JS, and the only place where they wait for JS.
#pragma once

#include <napi.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <unordered_map>
#include <vector>

#include "runtime/handles.h"
#include "runtime/thread.h"

namespace gstnode {

class Env;

struct Notification {
  Id to = Id::kNone;
  // Builds the JS value, on the JS thread, and only if someone still listens. May be empty.
  std::function<Napi::Value(Env&)> open;
  // Roughly the bytes it keeps alive. If not zero, Post() blocks while the backlog is too large.
  std::size_t weight = 0;
  // The element or pad in which the posting thread then blocks.
  void* source = nullptr;
};

// The pipeline that a notification is about. Only compared. The notifications of one sender keep
// their order, and JS takes the senders in turn, so that no pipeline waits for the backlog of
// another.
using Sender = void*;
// For a notification that need not come after those of any pipeline.
inline constexpr Sender kNoPipeline = nullptr;

// Why a thread waits for JS, and for which object.
struct WaitReason {
  enum Kind : std::uint8_t {
    kSignal,
    // The thread holds a recursive lock of the object, so calls on it must run on that thread.
    kSignalUnderLock,
    // A method that is given a buffer or an event, by a thread that has pushed it there.
    kData,
    kEvent,
    // Any other method, such as one that answers a query from any number of elements away.
    kMethod,
    // Not a call into JS: the thread is waiting for a listener to catch up.
    kBacklog,
  };

  // The object whose signal or method it is.
  void* object;
  Kind kind;
};

class Mailbox : public std::enable_shared_from_this<Mailbox> {
 public:
  // A thread that waits for JS.
  class Waiter;
  // A question that JS has yet to answer. Dropping it lets the asking thread go on.
  class Question;

  // Any thread.
  void Post(Sender sender, Notification notification);
  // Posts the notification that `write` makes, and blocks until its Question is destroyed.
  void Ask(Sender sender, WaitReason reason,
           const std::function<Notification(std::shared_ptr<Question>)>& write);
  // The environment, if this is its thread and it is still open.
  Env* LocalEnv() const { return std::this_thread::get_id() == js_thread_ ? env_ : nullptr; }
  // Whether the mailbox is open and belongs to another thread.
  bool IsOpenElsewhere();

  // JS thread.
  void Open(Env& env, const Napi::Function& wake);
  // Drops the notifications, and refuses all later ones.
  void Close();
  // Keeps taking from the same sender until its queue is empty.
  std::optional<Notification> Take();
  // Ends the current sender's turn. Once woken, JS polls, and is not woken again until this finds
  // the mailbox empty.
  bool TrySleep();
  void KeepProcessAlive(napi_env env, bool alive);

  std::vector<std::shared_ptr<Waiter>> Waiters();
  // Whether `sender` has to wait for JS to catch up.
  bool IsBehind(Sender sender);
  // How long the oldest notification of `sender` has been waiting.
  std::chrono::duration<double, std::milli> LagOf(Sender sender);

 private:
  struct Posted {
    Notification notification;
    std::chrono::steady_clock::time_point time;
  };

  struct Queue {
    std::list<Posted> notifications;
    std::size_t backlog = 0;
  };

  bool HasCaughtUp(Sender sender) const;

  const std::thread::id js_thread_ = std::this_thread::get_id();
  Env* env_ = nullptr;

  std::mutex mutex_;
  std::condition_variable caught_up_;
  napi_threadsafe_function wake_ = nullptr;
  // The senders that have notifications waiting, and the order in which they get a turn.
  std::unordered_map<Sender, Queue> queues_;
  std::deque<Sender> turns_;
  bool is_turn_begun_ = false;
  std::vector<std::shared_ptr<Waiter>> waiters_;
  bool awake_ = false;
};

class Mailbox::Waiter {
 public:
  explicit Waiter(WaitReason reason) : reason_(reason) {}

  const WaitReason& reason() const { return reason_; }
  ThreadId thread() const { return thread_; }
  bool is_let_go() const { return is_let_go_; }

  // Runs `task`, which must not throw, on the waiting thread, as a callback in C would. If that
  // thread has been released, runs it on the calling thread. Not for the JS thread.
  void Run(const std::function<void()>& task);

 private:
  friend class Mailbox;

  void Wait();
  void LetGo();

  const WaitReason reason_;
  const ThreadId thread_ = CurrentThread();
  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<bool> is_let_go_{false};
  const std::function<void()>* task_ = nullptr;
};

class Mailbox::Question {
 public:
  explicit Question(std::shared_ptr<Waiter> waiter) : waiter_(std::move(waiter)) {}
  Question(const Question&) = delete;
  Question& operator=(const Question&) = delete;
  ~Question();

  const std::shared_ptr<Waiter>& waiter() const { return waiter_; }

 private:
  std::shared_ptr<Waiter> waiter_;
};

}  // namespace gstnode
