#pragma once

#include <exception>
#include <utility>

#include "runtime/convert.h"
#include "runtime/log_trap.h"

namespace gstnode {

// A notification that throws `failure` as it is opened.
inline Notification FailureNotification(Id to, const std::exception_ptr& failure) {
  return {to, [failure](Env&) -> Napi::Value { std::rethrow_exception(failure); }};
}

// Runs `work` off the JS thread. Its result, or its failure, comes as a notification to the
// returned id. If `thread` is given and is still waiting, the work runs on that thread.
template <class Work>
Id StartJob(Env& env, Lane lane, Work work, Sender sender = kNoPipeline,
            std::shared_ptr<Mailbox::Waiter> thread = nullptr) {
  const Id id = env.handles().NewId();
  env.runner().Submit(lane, [id, sender, mailbox = env.mailbox(), work = std::move(work),
                             thread = std::move(thread)] {
    Notification notification{id, {}};
    const std::function<void()> run = [&] {
      try {
        const LogTrap trap;
        auto result = work();
        trap.Check();
        notification.open = [result = std::move(result)](Env& env) { return ToJs(env, result); };
      } catch (...) {
        notification = FailureNotification(id, std::current_exception());
      }
    };
    thread ? thread->Run(run) : run();
    mailbox->Post(sender, std::move(notification));
  });
  return id;
}

}  // namespace gstnode
