#include "object/object_call.h"

#include "object/object.h"
#include "object/peek.h"

namespace gstnode {
namespace {

bool IsRootStarted(Env& env, GstObject* root) {
  // Check the lane first: an element's state is stable only once its lane is idle.
  if (env.runner().IsBusy({root, Track::kState})) return true;
  return GST_IS_ELEMENT(root) && GST_STATE(root) > GST_STATE_NULL;
}

}  // namespace

bool IsStarted(Env& env, gpointer object) {
  // A plain GObject, such as an RTP session, has no parent to check.
  if (!GST_IS_OBJECT(object)) return true;
  if (GST_OBJECT_PARENT(object) == nullptr) return IsRootStarted(env, GST_OBJECT_CAST(object));
  const auto parent = PeekParent(GST_OBJECT_CAST(object));
  return !parent || IsStarted(env, parent.get());
}

bool AwaitOnObject(Env& env, SyncCall call) {
  gpointer object = call.lane.object;
  Mailbox& mailbox = *env.mailbox();
  if (!call.blocked_state)
    call.blocked_state = [&mailbox, object] { return BlockedStateOf(mailbox, object); };
  for (const auto& waiter : mailbox.Waiters()) {
    const WaitReason& reason = waiter->reason();
    if (reason.kind == WaitReason::kSignalUnderLock && reason.object == object) {
      call.thread = waiter;
      call.blocked_state = [] { return BlockedState::kUnknown; };
    }
  }
  return Await(env, std::move(call));
}

void ThrowBusy(gpointer object) {
  throw Failure("busy", NameOf(object) +
                            " is busy: a stream is keeping a lock that this call needs. Try again "
                            "once the stream has moved on, or is stopped");
}

}  // namespace gstnode
