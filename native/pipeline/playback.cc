// States, seeks and times. Whatever may wait for a streaming thread is a job.
#include "core/object.h"
#include "core/shutdown.h"
#include "modules.h"
#include "runtime/job.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;

Id SetState(Env& env, const Element& element, bool playing) {
  return StartJob(env, {element.get(), Track::kState}, [element, playing] {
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

Id SyncState(Env& env, const Element& element) {
  return StartJob(env, {element.get(), Track::kState}, [element] {
    const auto parent = Adopt(gst_object_get_parent(GST_OBJECT(element.get())));
    if (!parent) return true;
    // The parent may change course meanwhile, and a child left playing in a stopped bin is never
    // stopped.
    for (;;) {
      const GstState target = TargetOf(parent.get());
      const gboolean synced = gst_element_sync_state_with_parent(element.get());
      if (TargetOf(parent.get()) == target) return synced != FALSE;
    }
  });
}

Napi::Value StateOf(Env& env, const Element& element) {
  GstState current = GST_STATE_NULL;
  GstState pending = GST_STATE_VOID_PENDING;
  gst_element_get_state(element.get(), &current, &pending, 0);
  return Tuple(env, EnumNick(GST_TYPE_STATE, current), EnumNick(GST_TYPE_STATE, pending));
}

Id Seek(Env& env, const Element& element, double rate, bool accurate, Time start, Time stop) {
  return StartJob(env, {element.get(), Track::kState}, [=] {
    const int flags = GST_SEEK_FLAG_FLUSH | (accurate ? GST_SEEK_FLAG_ACCURATE : 0);
    return gst_element_seek(element.get(), rate, GST_FORMAT_TIME, static_cast<GstSeekFlags>(flags),
                            GST_SEEK_TYPE_SET, static_cast<gint64>(start.ns), GST_SEEK_TYPE_SET,
                            static_cast<gint64>(stop.ns)) != FALSE;
  });
}

Id RecalculateLatency(Env& env, const Ref<GstBin>& bin) {
  return StartJob(env, {bin.get(), Track::kState},
                  [bin] { return gst_bin_recalculate_latency(bin.get()) != FALSE; });
}

template <auto Query>
Time QueryTime(Env&, const Element& element) {
  gint64 time = -1;
  if (Query(element.get(), GST_FORMAT_TIME, &time) == FALSE || time < 0) return {};
  return {static_cast<GstClockTime>(time)};
}

}  // namespace

void ExportPlayback(Exports& exports) {
  exports.Add<SetState>("setState")
      .Add<SyncState>("syncState")
      .Add<Stop>("stop")
      .Add<StateOf>("stateOf")
      .Add<Seek>("seek")
      .Add<RecalculateLatency>("recalculateLatency")
      .Add<QueryTime<gst_element_query_position>>("positionOf")
      .Add<QueryTime<gst_element_query_duration>>("durationOf");
}

}  // namespace gstnode
