// Changes of state. Whatever may wait for a streaming thread is a job.
#include <algorithm>
#include <limits>
#include <optional>

#include "bus/bus.h"
#include "bus/error_trap.h"
#include "graph/topology.h"
#include "modules.h"
#include "object/emission.h"
#include "object/object.h"
#include "object/object_call.h"
#include "object/peek.h"
#include "object/sender.h"
#include "state/shutdown.h"
#include "state/unlinked_sinks.h"
#include "workarounds/decodebin3_relink.h"
#include "workarounds/woken_sinks.h"

namespace gstnode {

// A `SyncResult` of lib/core/runtime/state-binding.ts.
struct SyncResult {
  const char* outcome;
  Ref<GstMessage> error;
};

template <>
struct Convert<SyncResult> {
  static Napi::Value ToJs(Env& env, const SyncResult& result) {
    return Tuple(env, result.outcome,
                 result.error ? MessageToJs(env, "error", result.error.get()) : env.js().Null());
  }
};

namespace {

using Element = Ref<GstElement>;

// Recount the sinks, since a sink that is a bin regains its sink flag as it starts.
void PassOverUnlinkedSinks(const Element& element, SinkCount how) {
  CountSinks(element.get(), how);
  SkipUnlinkedPrerolls(element);
}

Id SetState(Env& env, const Element& element, bool playing) {
  return StartObjectJob(env, {element.get(), Track::kState}, [element, playing] {
    const bool is_start = GST_STATE(element.get()) == GST_STATE_NULL;
    if (is_start) RelinkDecodebin3(element);
    CountSinks(element.get(), is_start ? SinkCount::kStart : SinkCount::kAll);
    if (!playing) AwaitWokenSinks(element.get());
    const GstState state = playing ? GST_STATE_PLAYING : GST_STATE_PAUSED;
    const GstStateChangeReturn result = gst_element_set_state(element.get(), state);
    PassOverUnlinkedSinks(element, SinkCount::kNoMore);
    return EnumNick(GST_TYPE_STATE_CHANGE_RETURN, result);
  });
}

Id SkipUnlinkedSinks(Env& env, const Element& pipeline) {
  return StartObjectJob(env, {pipeline.get(), Track::kState}, [pipeline] {
    PassOverUnlinkedSinks(pipeline, SinkCount::kAll);
    return true;
  });
}

GstState TargetOf(GstObject* element) {
  GST_OBJECT_LOCK(element);
  const GstState target = GST_STATE_TARGET(element);
  GST_OBJECT_UNLOCK(element);
  return target;
}

// The element's current state, and its pending state or, if none, the current one again.
std::pair<GstState, GstState> CourseOf(GstElement* element) {
  GST_OBJECT_LOCK(element);
  const GstState current = GST_STATE(element);
  const GstState pending = GST_STATE_PENDING(element);
  GST_OBJECT_UNLOCK(element);
  return {current, pending != GST_STATE_VOID_PENDING ? pending : current};
}

// Whether a parent that is starting has to go first. On its way to READY it would take a started
// bin back to READY, and wait for ever for a thread blocked in a started sink. Also, a source must
// not start before the elements downstream, but a listener's thread cannot wait for that.
bool GoesAfterParent(GstElement* element, GstState parent_state, bool is_in_listener) {
  const bool is_source = HasFlag(element, GST_ELEMENT_FLAG_SOURCE);
  return parent_state == GST_STATE_NULL ||
         (parent_state == GST_STATE_READY && is_source && !is_in_listener);
}

struct Sync {
  bool is_in_listener = false;
  // The element's state was locked, so that only this sync would start it.
  bool unlocks = false;
  // If the element fails to start, the rest of the pipeline is unaffected.
  bool is_alone = false;
};

// As gst_element_sync_state_with_parent(), which is not safe while the parent changes state.
bool SyncWithParent(GstElement* element, Sync how = {}, bool has_waited = false) {
  const auto parent = Adopt(GST_ELEMENT_CAST(gst_element_get_parent(element)));
  if (!parent) return true;
  // A parent sets its pending state before taking this lock, so a later change reaches the element.
  GST_STATE_LOCK(element);
  const auto [from, to] = CourseOf(parent.get());
  if (how.unlocks) gst_element_set_locked_state(element, FALSE);
  if (!has_waited && to > from && GoesAfterParent(element, from, how.is_in_listener)) {
    GST_STATE_UNLOCK(element);
    GST_STATE_LOCK(parent.get());
    GST_STATE_UNLOCK(parent.get());
    return SyncWithParent(element, how, true);
  }
  // Stopping is left to the parent, which frees the element's thread by stopping the sinks first.
  const bool is_left =
      from == GST_STATE_NULL || (to <= GST_STATE_READY && to <= CourseOf(element).second);
  const bool is_synced = is_left || gst_element_set_state(element, to) != GST_STATE_CHANGE_FAILURE;
  // Otherwise the parent's next state change would fail on this element too.
  if (!is_synced && how.is_alone) {
    gst_element_set_locked_state(element, TRUE);
    gst_element_set_state(element, GST_STATE_NULL);
  }
  GST_STATE_UNLOCK(element);
  return is_synced;
}

// Whether the element is not on any path from a source to a sink.
bool IsUnlinked(const Element& element) {
  const auto parts = PartsOf(element);
  const ElementSet before = UpstreamOf(parts);
  const ElementSet after = DownstreamOf(parts);
  return std::none_of(before.begin(), before.end(), IsSource) ||
         std::none_of(after.begin(), after.end(), IsSink);
}

SyncResult Start(const Element& element, Sync how) {
  how.is_alone = PeekState(element.get()).first <= GST_STATE_READY && IsUnlinked(element);
  std::optional<ErrorTrap> trap;
  if (how.is_alone) trap.emplace(element.get());
  const bool is_synced = SyncWithParent(element.get(), how);
  PassOverUnlinkedSinks(element, SinkCount::kNoMore);
  if (is_synced) return {"synced", {}};
  return trap ? SyncResult{"left-out", trap->Keep()} : SyncResult{"failed", {}};
}

// Returns the job, and whether it runs on the thread that is waiting for `emission`. As in C, that
// thread may hold stream locks that starting the element takes again, such as typefind's in
// `have-type`.
Napi::Value SyncState(Env& env, const Element& element, Id emission, bool unlocks) {
  const Lane lane{element.get(), Track::kState};
  // An element that is already started may have to wait for that very streaming thread.
  const bool is_new =
      !env.runner().IsBusy(lane) && PeekState(element.get()).first <= GST_STATE_READY;
  const auto thread = is_new ? WaiterOf(env, emission) : nullptr;
  const auto sync = [element, how = Sync{thread != nullptr, unlocks}] {
    return Start(element, how);
  };
  return Tuple(env, StartObjectJob(env, lane, sync, thread), thread != nullptr);
}

// For an element that was added while its removal still keeps its state locked. The job completes
// when the removal does, and is reported in order with the new pipeline's notifications.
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

// The sum of the states of all elements within `element`, which falls as a stop gets on. Infinite
// if a bin is locked and cannot be inspected.
double SumOfStates(Env& env, const Element& element) {
  double sum = PeekState(element.get()).first;
  if (!GST_IS_BIN(element.get())) return sum;
  const auto children = PeekChildren(GST_BIN(element.get()));
  if (!children) return std::numeric_limits<double>::infinity();
  for (const Element& child : *children) sum += SumOfStates(env, child);
  return sum;
}

Id StopElement(Env& env, const Element& element) { return Stop(env, element); }

// Every sink requests this, and each recalculation queries every sink, so merge queued requests.
void RecalculateLatency(Env& env, const Ref<GstBin>& bin) {
  constexpr const char* kIsQueued = "gst-node-latency-queued";
  auto* object = G_OBJECT(bin.get());
  if (g_object_replace_data(object, kIsQueued, nullptr, object, nullptr, nullptr) == FALSE) return;
  StartObjectJob(env, {object, Track::kState}, [bin] {
    g_object_set_data(G_OBJECT(bin.get()), kIsQueued, nullptr);
    return gst_bin_recalculate_latency(bin.get()) != FALSE;
  });
}

}  // namespace

void ExportStateChanges(Exports& exports) {
  exports.Add<SetState>("setState")
      .Add<SkipUnlinkedSinks>("skipUnlinkedSinks")
      .Add<SyncState>("syncState")
      .Add<AwaitRemoval>("awaitRemoval")
      .Add<LockState>("lockState")
      .Add<StopElement>("stop")
      .Add<StateOf>("stateOf")
      .Add<SumOfStates>("sumOfStates")
      .Add<RecalculateLatency>("recalculateLatency");
}

}  // namespace gstnode
