// Changes of state. Whatever may wait for a streaming thread is a job.
#include "core/emission.h"
#include "core/object.h"
#include "core/object_call.h"
#include "core/peek.h"
#include "core/sender.h"
#include "core/shutdown.h"
#include "modules.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;

Id SetState(Env& env, const Element& element, bool playing) {
  return StartObjectJob(env, {element.get(), Track::kState}, [element, playing] {
    const GstState state = playing ? GST_STATE_PLAYING : GST_STATE_PAUSED;
    return EnumNick(GST_TYPE_STATE_CHANGE_RETURN, gst_element_set_state(element.get(), state));
  });
}

GstState TargetOf(GstObject* element) {
  GST_OBJECT_LOCK(element);
  const GstState target = GST_STATE_TARGET(element);
  GST_OBJECT_UNLOCK(element);
  return target;
}

// `may_be_ahead` says that the element may have been started without its parent.
bool SyncWithParent(GstElement* element, bool may_be_ahead = false) {
  const auto parent = Adopt(gst_object_get_parent(GST_OBJECT(element)));
  if (!parent) return true;
  // The parent may change course meanwhile, and a child left playing in a stopped bin is never
  // stopped.
  for (;; may_be_ahead = true) {
    const GstState target = TargetOf(parent.get());
    // Stopping is left to the parent, which frees the element's thread by stopping the sinks first.
    if (target == GST_STATE_NULL && !may_be_ahead) return true;
    // A parent that is on its way to READY would take a started bin back there, and wait for ever
    // for a thread that a started sink holds. So it goes first.
    if (target > GST_STATE_NULL && GST_STATE(parent.get()) == GST_STATE_NULL) {
      GST_STATE_LOCK(parent.get());
      GST_STATE_UNLOCK(parent.get());
    }
    const gboolean synced = gst_element_sync_state_with_parent(element);
    if (TargetOf(parent.get()) == target) return synced != FALSE;
  }
}

// Gives the job, and whether the thread that waits for `emission` does it. As in C, that thread may
// hold stream locks that starting the element takes again, such as typefind's in `have-type`.
Napi::Value SyncState(Env& env, const Element& element, Id emission) {
  const Lane lane{element.get(), Track::kState};
  // A started element may have to wait for a stream, and so for that very thread.
  const bool is_new =
      !env.runner().IsBusy(lane) && PeekState(element.get()).first <= GST_STATE_READY;
  const auto thread = is_new ? WaiterOf(env, emission) : nullptr;
  const auto sync = [element, may_be_locked = thread != nullptr] {
    const bool is_synced = SyncWithParent(element.get());
    const bool was_locked = may_be_locked && gst_element_set_locked_state(element.get(), FALSE);
    // While it was locked, its bin may have changed state without it.
    return is_synced && (!was_locked || SyncWithParent(element.get(), true));
  };
  return Tuple(env, StartObjectJob(env, lane, sync, thread), thread != nullptr);
}

// For an element that was added while its removal still keeps it locked. The job is done when that
// has ended, as a letter of the pipeline that it is in now.
Id AwaitRemoval(Env& env, const Ref<GstBin>& bin, const Element& element) {
  const Lane lane{element.get(), Track::kState};
  const Id job = StartObjectJob(env, lane, [element] { return true; });
  // The bin may change state without it meanwhile.
  StartObjectJob(env, lane, [bin, element, target = GST_STATE_TARGET(bin.get())] {
    auto* parent = GST_OBJECT(bin.get());
    const bool is_inside = gst_object_has_as_parent(GST_OBJECT(element.get()), parent) != FALSE;
    return is_inside && TargetOf(parent) != target && SyncWithParent(element.get());
  });
  return job;
}

void LockState(Env& env, const Element& element, bool is_locked) {
  ChangeOrQueue(env, element.get(),
                [=] { gst_element_set_locked_state(element.get(), is_locked); });
}

Napi::Value StateOf(Env& env, const Element& element) {
  const auto [current, pending] = PeekState(element.get());
  return Tuple(env, EnumNick(GST_TYPE_STATE, current), EnumNick(GST_TYPE_STATE, pending));
}

Id StopElement(Env& env, const Element& element) { return Stop(env, element); }

Id RecalculateLatency(Env& env, const Ref<GstBin>& bin) {
  return StartObjectJob(env, {bin.get(), Track::kState},
                        [bin] { return gst_bin_recalculate_latency(bin.get()) != FALSE; });
}

}  // namespace

void ExportPlayback(Exports& exports) {
  exports.Add<SetState>("setState")
      .Add<SyncState>("syncState")
      .Add<AwaitRemoval>("awaitRemoval")
      .Add<LockState>("lockState")
      .Add<StopElement>("stop")
      .Add<StateOf>("stateOf")
      .Add<RecalculateLatency>("recalculateLatency");
}

}  // namespace gstnode
