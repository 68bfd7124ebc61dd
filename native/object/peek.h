// Looks at objects without waiting for them, for the JS thread.
//
// An element may hold its object lock while it waits for JS: interleave does for a caps query. So
// these only try that lock. Pads never hold theirs for long.
#pragma once

#include <gst/gst.h>

#include <optional>
#include <utility>
#include <vector>

#include "runtime/ref.h"

namespace gstnode {

// Null if the object has no parent.
Ref<GstObject> PeekParent(GstObject* object);

// Safe while another thread sets a flag, as unlinked_sinks.cc does with the sink flag.
inline bool HasFlag(GstElement* element, GstElementFlags flag) {
  return (g_atomic_int_get(&GST_OBJECT_FLAGS(element)) & flag) != 0;
}

// The current and the pending state.
std::pair<GstState, GstState> PeekState(GstElement* element);

// These give nothing while the element is locked. Children come newest first.
std::optional<std::vector<Ref<GstPad>>> PeekPads(GstElement* element);
std::optional<std::vector<Ref<GstElement>>> PeekChildren(GstBin* bin);

// Whether a thread holds the pad's stream lock. For a sink pad, a push is in progress.
bool IsStreaming(GstPad* pad);

// The far end of a pad's link, past any ghost pads.
struct FarEnd {
  Ref<GstPad> pad;
  // A thread waits at a blocking probe on the way.
  bool is_blocking = false;
};

FarEnd FarEndOf(const Ref<GstPad>& start);

}  // namespace gstnode
