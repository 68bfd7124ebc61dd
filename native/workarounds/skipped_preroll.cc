#include "workarounds/skipped_preroll.h"

#include <gst/base/base.h>

#include <chrono>

#include "modules.h"
#include "object/object.h"
#include "object/sender.h"
#include "runtime/thread.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;

constexpr std::chrono::milliseconds kLockPoll{1};

bool AwaitsPreroll(GstElement* sink) {
  GST_OBJECT_LOCK(sink);
  const bool awaits =
      GST_STATE_RETURN(sink) == GST_STATE_CHANGE_ASYNC && GST_STATE_NEXT(sink) >= GST_STATE_PAUSED;
  GST_OBJECT_UNLOCK(sink);
  return awaits;
}

// Completes the sink's current state step. Returns false if its streaming thread did so first.
bool CommitState(GstElement* sink) {
  // A streaming thread that commits holds the lock while it renders, indefinitely in a full
  // appsink.
  while (GST_BASE_SINK_PREROLL_TRYLOCK(sink) == FALSE) {
    if (!AwaitsPreroll(sink)) return false;
    Nap(kLockPoll);
  }
  const bool awaits = AwaitsPreroll(sink);
  if (awaits) {
    // A further step would need the lock again.
    GST_OBJECT_LOCK(sink);
    GST_STATE_PENDING(sink) = GST_STATE_NEXT(sink);
    GST_OBJECT_UNLOCK(sink);
    gst_element_continue_state(sink, GST_STATE_CHANGE_SUCCESS);
  }
  GST_BASE_SINK_PREROLL_UNLOCK(sink);
  return awaits;
}

Id SkipPreroll(Env& env, const Element& pipeline) {
  return StartObjectJob(env, {pipeline.get(), Track::kState}, [pipeline] {
    for (const Element& element : ElementsWithin(pipeline.get()))
      SkipPrerollOf(element.get(), pipeline.get());
    return true;
  });
}

}  // namespace

void SkipPrerollOf(GstElement* sink, const GstElement* pipeline) {
  if (sink == nullptr || !GST_IS_BASE_SINK(sink) || !AwaitsPreroll(sink)) return;
  GST_STATE_LOCK(sink);
  if (CommitState(sink)) {
    // Otherwise the sink would need another preroll when its bin continues to PLAYING.
    if (GST_STATE_TARGET(pipeline) == GST_STATE_PLAYING && GST_STATE(sink) == GST_STATE_PAUSED) {
      gst_element_set_state(sink, GST_STATE_PLAYING);
      CommitState(sink);
    }
    gst_element_post_message(sink,
                             gst_message_new_async_done(GST_OBJECT(sink), GST_CLOCK_TIME_NONE));
  }
  GST_STATE_UNLOCK(sink);
}

void ExportPreroll(Exports& exports) { exports.Add<SkipPreroll>("skipPreroll"); }

}  // namespace gstnode
