#include "object/blocked_state.h"

#include <gst/app/app.h>

#include <algorithm>

#include "object/peek.h"
#include "object/sender.h"

namespace gstnode {
namespace {

using Waiters = std::vector<std::shared_ptr<Mailbox::Waiter>>;

// Links that we did not make can form a cycle.
constexpr int kMaxDepth = 64;

bool WaitsForJs(const Waiters& waiters, const void* object) {
  return std::any_of(waiters.begin(), waiters.end(),
                     [&](const auto& waiter) { return waiter->reason().object == object; });
}

// An element that holds its object lock for long is busy, as a compositor is while it blends,
// unless it has sent a query that JS has to answer.
bool IsQueryWaiting(const Waiters& waiters) {
  return std::any_of(waiters.begin(), waiters.end(), [](const auto& waiter) {
    return waiter->reason().kind == WaitReason::kMethod;
  });
}

bool IsAnyLocked(GstElement* element) {
  if (!GST_IS_BIN(element)) return !PeekPads(element);
  const auto children = PeekChildren(GST_BIN(element));
  return !children || std::any_of(children->begin(), children->end(),
                                  [](const auto& child) { return IsAnyLocked(child.get()); });
}

// Whether a thread that waits for JS may have come from the element, other than by pushing.
bool MayHaveCalledJs(const Waiters& waiters, GstElement* element) {
  // A bin emits its signals on the threads of the elements inside it.
  for (auto bin = PeekParent(GST_OBJECT(element)); bin; bin = PeekParent(bin.get())) {
    if (WaitsForJs(waiters, bin.get())) return true;
  }
  return IsQueryWaiting(waiters);
}

BlockedState BlockedStateOfSink(GstBaseSink* sink) {
  if (!IsStreaming(sink->sinkpad) || sink->clock_id != nullptr) return BlockedState::kUnknown;
  const bool is_paused = sink->need_preroll != FALSE && sink->have_preroll != FALSE;
  return is_paused || GST_IS_APP_SINK(sink) ? BlockedState::kParked : BlockedState::kUnknown;
}

// A streaming thread that is busy in the element's own code, as in a slow encoder, will release its
// locks by itself. If the thread has pushed downstream, check the element there.
BlockedState BlockedStateOfElement(const Waiters& waiters, GstElement* element, int depth) {
  if (WaitsForJs(waiters, element)) return BlockedState::kParked;
  if (GST_IS_BASE_SINK(element)) {
    if (WaitsForJs(waiters, GST_BASE_SINK_PAD(element))) return BlockedState::kParked;
    return BlockedStateOfSink(GST_BASE_SINK(element));
  }
  if (GST_IS_BIN(element) || depth > kMaxDepth) return BlockedState::kUnknown;
  const auto pads = PeekPads(element);
  if (!pads) return IsQueryWaiting(waiters) ? BlockedState::kUnknown : BlockedState::kAtWork;
  bool has_stream = false;
  bool is_pushing = false;
  for (const auto& pad : *pads) {
    if (WaitsForJs(waiters, pad.get())) return BlockedState::kParked;
    has_stream = has_stream || IsStreaming(pad.get());
    if (!GST_PAD_IS_SRC(pad.get()) || GST_PAD_MODE(pad.get()) != GST_PAD_MODE_PUSH) continue;
    const FarEnd end = FarEndOf(pad);
    if (end.is_blocking) return BlockedState::kParked;
    if (!end.pad || !IsStreaming(end.pad.get())) continue;
    is_pushing = true;
    const auto next = Adopt(gst_pad_get_parent_element(end.pad.get()));
    if (next && BlockedStateOfElement(waiters, next.get(), depth + 1) == BlockedState::kParked) {
      return BlockedState::kParked;
    }
  }
  const bool is_at_work = has_stream && !is_pushing && !MayHaveCalledJs(waiters, element);
  return is_at_work ? BlockedState::kAtWork : BlockedState::kUnknown;
}

}  // namespace

BlockedState BlockedStateOf(Mailbox& mailbox, gpointer object) {
  if (!GST_IS_ELEMENT(object)) {
    const auto parent = GST_IS_OBJECT(object) ? PeekParent(GST_OBJECT(object)) : Ref<GstObject>();
    return parent ? BlockedStateOf(mailbox, parent.get()) : BlockedState::kUnknown;
  }
  const BlockedState state = BlockedStateOfElement(mailbox.Waiters(), GST_ELEMENT(object), 0);
  // Any of its threads could be waiting to post a notification.
  return state == BlockedState::kAtWork && mailbox.IsBehind(SenderOf(object))
             ? BlockedState::kUnknown
             : state;
}

BlockedState BlockedStateOfChange(Mailbox& mailbox, gpointer one, gpointer other) {
  if (BlockedStateOf(mailbox, one) == BlockedState::kAtWork ||
      BlockedStateOf(mailbox, other) == BlockedState::kAtWork) {
    return BlockedState::kAtWork;
  }
  auto root = Retain(GST_OBJECT(one));
  while (auto parent = PeekParent(root.get())) root = std::move(parent);
  const bool is_at_work = GST_IS_ELEMENT(root.get()) && !IsQueryWaiting(mailbox.Waiters()) &&
                          IsAnyLocked(GST_ELEMENT(root.get()));
  // One end being parked, as it is in pad-added, says little about which lock the change needs.
  return is_at_work ? BlockedState::kAtWork : BlockedState::kUnknown;
}

}  // namespace gstnode
