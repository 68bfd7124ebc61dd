#include "core/object_call.h"

#include <algorithm>

#include "core/object.h"
#include "core/peek.h"

namespace gstnode {
namespace {

bool IsRootStarted(Env& env, GstObject* root) {
  // In this order: only once its lane is idle does an element's state hold still.
  if (env.runner().IsBusy({root, Track::kState})) return true;
  return GST_IS_ELEMENT(root) && GST_STATE(root) > GST_STATE_NULL;
}

// Whether the waiting thread may have come from the element, other than by pushing.
bool MayComeFrom(const Asker& asker, GstElement* element) {
  if (asker.kind == Asker::kMethod) return true;
  // A bin emits its signals on the threads of the elements inside it.
  for (auto at = Retain(GST_OBJECT(element)); at; at = PeekParent(at.get())) {
    if (asker.object == at.get()) return true;
  }
  return false;
}

// Whether a stream is busy in the element's own code, as a slow encoder's is, and so will let go of
// its locks unasked. One that has gone on downstream, or into JS, may stay there.
bool IsAtWork(Mailbox& mailbox, GstElement* element) {
  if (GST_IS_BIN(element) || mailbox.IsBehind()) return false;
  const auto waiters = mailbox.Waiters();
  const auto pads = PeekPads(element);
  if (!pads) return waiters.empty();
  const auto is_its = [&](const auto& waiter) { return MayComeFrom(waiter->asker(), element); };
  if (std::any_of(waiters.begin(), waiters.end(), is_its)) return false;
  bool has_output = false;
  bool has_stream = false;
  for (const auto& pad : *pads) {
    if (gst_pad_is_blocking(pad.get())) return false;
    has_stream = has_stream || IsStreaming(pad.get());
    if (!GST_PAD_IS_SRC(pad.get())) continue;
    has_output = true;
    const auto peer = Adopt(gst_pad_get_peer(pad.get()));
    if (peer && GST_PAD_MODE(pad.get()) == GST_PAD_MODE_PUSH && IsStreaming(peer.get()))
      return false;
  }
  // A sink is where streams are parked.
  return has_output && has_stream;
}

bool IsOwnerAtWork(Mailbox& mailbox, gpointer object) {
  if (GST_IS_ELEMENT(object)) return IsAtWork(mailbox, GST_ELEMENT(object));
  const auto parent = GST_IS_OBJECT(object) ? PeekParent(GST_OBJECT(object)) : Ref<GstObject>();
  return parent && IsOwnerAtWork(mailbox, parent.get());
}

}  // namespace

bool IsStarted(Env& env, gpointer object) {
  // Such an object, an RTP session say, does not tell what it is a part of.
  if (!GST_IS_OBJECT(object)) return true;
  if (GST_OBJECT_PARENT(object) == nullptr) return IsRootStarted(env, GST_OBJECT_CAST(object));
  const auto parent = PeekParent(GST_OBJECT_CAST(object));
  return !parent || IsStarted(env, parent.get());
}

bool AwaitOnObject(Env& env, SyncCall call) {
  gpointer object = call.lane.object;
  Mailbox& mailbox = *env.mailbox();
  if (!call.is_progressing) {
    call.is_progressing = [&mailbox, object] { return IsOwnerAtWork(mailbox, object); };
  }
  for (const auto& waiter : mailbox.Waiters()) {
    const Asker& asker = waiter->asker();
    if (asker.kind == Asker::kSignalUnderLock && asker.object == object) call.thread = waiter;
  }
  return Await(env, std::move(call));
}

void ThrowBusy(gpointer object) {
  throw Failure("busy", NameOf(object) +
                            " is busy: a stream that stands still holds a lock that this call "
                            "needs. Try again once the stream has moved on, or is stopped");
}

}  // namespace gstnode
