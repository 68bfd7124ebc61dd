// The one way from GStreamer's threads to JS, and the one place where they wait for it.
#pragma once

#include <napi.h>

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>

#include "runtime/handles.h"

namespace gstnode {

class Env;

struct Letter {
  Id to = Id::kNone;
  // Builds the JS value, on the JS thread, and only if someone still listens. May be empty.
  std::function<Napi::Value(Env&)> open;
  // Roughly the bytes it keeps alive. A sender of weight waits while JS is far behind.
  std::size_t weight = 0;
};

class Mailbox : public std::enable_shared_from_this<Mailbox> {
 public:
  // A question that JS has yet to answer. Dropping it lets the asking thread go on.
  class Question;

  // Marks the JS thread as being inside GStreamer, where it may need a lock that a waiting thread
  // holds. A waiter that sees one such visit last too long gives up, which ends the deadlock.
  class Visit {
   public:
    Visit(Mailbox& mailbox, bool may_need_locks)
        : mailbox_(mailbox), outer_(mailbox.visit_.load(std::memory_order_relaxed)) {
      mailbox.visit_.store(may_need_locks ? ++mailbox.visits_ : 0, std::memory_order_relaxed);
    }
    Visit(const Visit&) = delete;
    Visit& operator=(const Visit&) = delete;
    ~Visit() { mailbox_.visit_.store(outer_, std::memory_order_relaxed); }

   private:
    Mailbox& mailbox_;
    std::uint64_t outer_;
  };

  // Any thread.
  void Post(Letter letter);
  // Posts the letter that `write` makes, and waits until its question is dropped. Returns false if
  // it gave up on a JS thread that is stuck.
  bool Ask(const std::function<Letter(std::shared_ptr<Question>)>& write);
  // The environment, if this is its thread and it is still open.
  Env* LocalEnv() const { return std::this_thread::get_id() == js_thread_ ? env_ : nullptr; }

  // Whether it is open, and another thread's.
  bool IsOpenElsewhere();

  // JS thread.
  void Open(Env& env, const Napi::Function& wake);
  // Drops the letters, releases every waiting thread, and refuses all later ones.
  void Close();
  std::optional<Letter> Take();
  // Once woken, JS polls, and is not woken again until this finds the box empty.
  bool TrySleep();
  void KeepProcessAlive(napi_env env, bool alive);

 private:
  // Returns with `done()` true, the box closed, or the JS thread found stuck.
  void Wait(std::unique_lock<std::mutex>& lock, const std::function<bool()>& done);

  const std::thread::id js_thread_ = std::this_thread::get_id();
  Env* env_ = nullptr;
  std::uint64_t visits_ = 0;
  std::atomic<std::uint64_t> visit_{0};

  std::mutex mutex_;
  std::condition_variable changed_;
  napi_threadsafe_function wake_ = nullptr;
  std::deque<Letter> letters_;
  std::size_t backlog_ = 0;
  bool awake_ = false;
};

class Mailbox::Question {
 public:
  struct State {
    std::atomic<bool> answered{false};
    bool abandoned = false;
  };

  Question(std::shared_ptr<Mailbox> mailbox, std::shared_ptr<State> state)
      : mailbox_(std::move(mailbox)), state_(std::move(state)) {}
  Question(const Question&) = delete;
  Question& operator=(const Question&) = delete;
  ~Question();

  // Runs `write`, which may touch the asker's stack, unless the asker has given up.
  bool Answer(const std::function<void()>& write);

 private:
  std::shared_ptr<Mailbox> mailbox_;
  std::shared_ptr<State> state_;
};

}  // namespace gstnode
