#include "workarounds/tee_sticky_events.h"

#include <algorithm>

#include "object/object.h"
#include "runtime/probe.h"
#include "runtime/sync_call.h"

namespace gstnode {
namespace {

// Only a call on a helper thread can run concurrently with a stream.
bool IsStartedTee(GstElement* element) { return IsHelperThread() && HasType(element, "GstTee"); }

gboolean StoreOn(GstPad*, GstEvent** event, gpointer output) {
  gst_pad_store_sticky_event(GST_PAD(output), *event);
  return TRUE;
}

// A tee that is stopping would add an active pad with no events, and push to it the buffer that it
// is in the middle of.
Ref<GstPad> RequestBetweenStateChanges(GstElement* tee, const char* name) {
  GST_STATE_LOCK(tee);
  auto output = Adopt(gst_element_request_pad_simple(tee, name));
  GST_STATE_UNLOCK(tee);
  return output;
}

}  // namespace

// Blocks the stream during the request. An event may already be passing through, so the streaming
// thread copies the sticky events again before it continues.
Ref<GstPad> RequestPadOf(GstElement* element, const char* name) {
  if (!IsStartedTee(element)) return Adopt(gst_element_request_pad_simple(element, name));
  const auto input = Adopt(gst_element_get_static_pad(element, "sink"));
  const Probe block(input, GST_PAD_PROBE_TYPE_BLOCK_DOWNSTREAM,
                    [](GstPad*, GstPadProbeInfo*) { return GST_PAD_PROBE_OK; });
  auto output = RequestBetweenStateChanges(element, name);
  if (!output) return output;
  Probe::Add(input.get(), GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM,
             [output](GstPad* input, GstPadProbeInfo* info) {
               if (!IsSerialized(info)) return GST_PAD_PROBE_OK;
               gst_pad_sticky_events_foreach(input, StoreOn, output.get());
               return GST_PAD_PROBE_REMOVE;
             });
  return output;
}

Ref<GstPad> RequestPadForLink(GstElement* source) {
  if (!IsStartedTee(source)) return {};
  const auto pads = Collect<GstPad>(gst_element_iterate_src_pads(source));
  const bool has_free_pad = std::any_of(pads.begin(), pads.end(), [](const auto& pad) {
    return gst_pad_is_linked(pad.get()) == FALSE;
  });
  return has_free_pad ? Ref<GstPad>() : RequestPadOf(source, "src_%u");
}

}  // namespace gstnode
