#pragma once

#include <gst/gst.h>

#include <functional>
#include <memory>

#include "runtime/env.h"

namespace gstnode {

// A `MessageWire` of lib/core/runtime/wire.ts.
Napi::Value MessageToJs(Env& env, const char* type, GstMessage* message);

using MessageFilter = std::function<bool(GstMessage*)>;

// Calls `see` with each message of `element` before its bin gets it, while it stays in that bin and
// `owner`, if given, is alive. The bin gets only the messages for which `see` returns true.
void RelayMessages(GstElement* element, MessageFilter see,
                   const std::shared_ptr<void>& owner = nullptr);

}  // namespace gstnode
