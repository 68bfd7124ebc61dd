// A call from GStreamer into JS that waits for its result: a signal, or a method of an element.
#pragma once

#include <gst/gst.h>

#include <functional>
#include <memory>

#include "runtime/env.h"

namespace gstnode {

struct Callback {
  // Where the notification goes, and a handle whose release also unblocks the thread.
  Id to;
  Id owner;
  WaitReason reason;
  std::function<Napi::Value(Env&)> args;
  // Gets what JS gives to `setResult`. May be null.
  GValue* result;
};

// Sends `[args, emission, is_waiting]`, and returns when JS releases the emission. Within a call
// from JS the notification is delivered at once, and nothing waits. Returns whether JS set a
// result.
bool Emit(Mailbox& mailbox, Callback callback);

// The thread that is waiting for an emission, or null if there is none.
std::shared_ptr<Mailbox::Waiter> WaiterOf(Env& env, Id emission);

}  // namespace gstnode
