#include "workarounds/aggregator_flush.h"

#include <gst/base/base.h>

#include "graph/topology.h"

namespace gstnode {
namespace {

constexpr const char* kIsFlushing = "gst-node-open-flush";

}  // namespace

void NoteOpenFlush(GstElement* element) {
  if (GST_IS_AGGREGATOR(element)) g_object_set_data(G_OBJECT(element), kIsFlushing, element);
}

void EndOpenFlush(GstMessage* message) {
  if (message->type != GST_MESSAGE_STATE_CHANGED || !GST_IS_AGGREGATOR(message->src)) return;
  GstState from = GST_STATE_VOID_PENDING;
  GstState to = GST_STATE_VOID_PENDING;
  gst_message_parse_state_changed(message, &from, &to, nullptr);
  if (from != GST_STATE_READY || to != GST_STATE_PAUSED ||
      g_object_steal_data(G_OBJECT(message->src), kIsFlushing) == nullptr)
    return;
  // An aggregator waits for the same flush-stop event on every pad.
  const auto event = Adopt(gst_event_new_flush_stop(FALSE));
  for (const auto& pad : SinkPadsOf(Retain(GST_ELEMENT(message->src))))
    gst_pad_send_event(pad.get(), Ref(event).Leak());
}

}  // namespace gstnode
