// A call from GStreamer into JS that waits for its result: a signal, or a method of an element.
#pragma once

#include <gst/gst.h>

#include <cstdint>
#include <functional>

#include "runtime/env.h"

namespace gstnode {

enum class Outcome : std::uint8_t {
  kAnswered,
  // JS let the caller go with no result, or is gone.
  kUnanswered,
  // JS was stuck in a call that needed a lock of the caller's.
  kGaveUp,
};

// Sends `[args, emission, is_waiting]` to `to`, and returns when JS releases the emission, or the
// handle `owner`. On the JS thread itself the letter is delivered at once, and nothing waits.
// `result` may be null, and gets what JS gives to `setResult`.
Outcome Emit(Mailbox& mailbox, Id to, Id owner, std::function<Napi::Value(Env&)> args,
             GValue* result);

}  // namespace gstnode
