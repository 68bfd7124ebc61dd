// A synchronous call from JS that a streaming thread could block.
//
// A helper thread makes the call while the JS thread waits. The helper may need a lock held by a
// thread that is waiting for JS, so the JS thread polls the helper, and gives up once it is stuck.
#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <memory>

#include "runtime/env.h"

namespace gstnode {

// What is known about the streaming thread that a sleeping helper may be waiting for.
enum class BlockedState : std::uint8_t {
  // It will let go of its locks with no help from JS.
  kAtWork,
  kUnknown,
  // It cannot move until JS does something.
  kParked,
};

struct SyncCall {
  Lane lane;
  // May outlive the call, and so must own all that it uses.
  std::function<void()> work;
  // Runs on the helper, with the failure if any, when `work` ends after JS has given up.
  std::function<void(const std::exception_ptr&)> late = nullptr;
  // Whether `work` should still start after JS has given up.
  bool stays_queued = false;
  // Called on the JS thread, at each poll that finds the helper asleep.
  std::function<BlockedState()> blocked_state = nullptr;
  // A thread to do the work in the helper's place. May be null.
  std::shared_ptr<Mailbox::Waiter> thread = nullptr;
};

// Returns false if JS gave up. Throws what the work threw, or what GStreamer logged meanwhile.
bool Await(Env& env, SyncCall call);

// Whether this thread is the mailbox's own, or a helper that the mailbox's thread waits for.
bool IsCallFromJs(const Mailbox& mailbox);

// Whether this thread is a helper, waited for or not.
bool IsHelperThread();

// Within a call from JS, runs `task` on the JS thread now. It must not throw. Otherwise false.
bool RunWithinCall(Mailbox& mailbox, const std::function<void(Env&)>& task);

// Within a call from JS, delivers `notification` as that call returns. Otherwise false.
bool DeferWithinCall(Mailbox& mailbox, const Notification& notification);

}  // namespace gstnode
