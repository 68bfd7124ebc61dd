#include "workarounds/failed_tee_branch.h"

#include "graph/topology.h"
#include "object/object.h"
#include "object/peek.h"
#include "runtime/probe.h"

namespace gstnode {
namespace {

GstPadProbeReturn DropUntilNextStream(GstPad*, GstPadProbeInfo* info) {
  if (EventOf(info) != nullptr && EventOf(info)->type == GST_EVENT_STREAM_START)
    return GST_PAD_PROBE_REMOVE;
  gst_mini_object_unref(GST_MINI_OBJECT_CAST(info->data));
  return GST_PAD_PROBE_HANDLED;
}

// When an idle probe returns GST_PAD_PROBE_PASS, the push that just returned counts as a success.
GstPadProbeReturn HideResult(GstPad* pad, GstPadProbeInfo* info) {
  gst_pad_remove_probe(pad, info->id);
  return GST_PAD_PROBE_PASS;
}

// Uses PeekPads, since this thread may hold the lock of an element upstream.
void CutOff(const Ref<GstElement>& element, ElementSet& visited) {
  if (!visited.Add(element)) return;
  for (const auto& pad : PeekPads(element.get()).value_or(std::vector<Ref<GstPad>>())) {
    const auto output = GST_PAD_IS_SINK(pad.get()) ? FarEndOf(pad).pad : Ref<GstPad>();
    const auto feeder =
        output ? Adopt(gst_pad_get_parent_element(output.get())) : Ref<GstElement>();
    if (!feeder) continue;
    if (!HasType(feeder.get(), "GstTee")) {
      CutOff(feeder, visited);
    } else if (gst_pad_is_active(output.get()) != FALSE) {
      Probe::Add(output.get(), kProbeBuffers | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
                 DropUntilNextStream);
      Probe::Add(output.get(), GST_PAD_PROBE_TYPE_IDLE, HideResult);
    }
  }
}

}  // namespace

void CutOffFailedBranch(GstMessage* message) {
  if (message->type != GST_MESSAGE_ERROR || !GST_IS_ELEMENT(message->src)) return;
  ElementSet visited;
  CutOff(Retain(GST_ELEMENT(message->src)), visited);
}

}  // namespace gstnode
