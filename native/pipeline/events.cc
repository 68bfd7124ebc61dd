#include "core/object.h"
#include "core/shutdown.h"
#include "core/value.h"
#include "modules.h"
#include "runtime/job.h"

namespace gstnode {
namespace {

GstEvent* NewEvent(Env& env, const std::string& type, Napi::Value wire) {
  if (type == "eos") return gst_event_new_eos();
  if (type == "reconfigure") return gst_event_new_reconfigure();
  if (type == "tag") {
    const Value tags = ValueFromJs(env, GST_TYPE_TAG_LIST, wire);
    return gst_event_new_tag(GST_TAG_LIST(g_value_dup_boxed(tags.get())));
  }
  return gst_event_new_custom(
      type == "custom-upstream" ? GST_EVENT_CUSTOM_UPSTREAM : GST_EVENT_CUSTOM_DOWNSTREAM,
      StructureFromJs(env, wire).release());
}

gboolean Send(GstElement* element, Ref<GstEvent> event) {
  // appsrc would put an EOS event in its queue, and then not know that it has ended.
  if (GST_IS_APP_SRC(element) && GST_EVENT_TYPE(event.get()) == GST_EVENT_EOS) {
    return gst_app_src_end_of_stream(GST_APP_SRC(element)) == GST_FLOW_OK ? TRUE : FALSE;
  }
  // A bin only hands the event on. Under its state lock, which gst_element_send_event() takes, it
  // could not be set playing to let a waiting event through.
  if (GST_IS_BIN(element)) return GST_ELEMENT_GET_CLASS(element)->send_event(element, event.Leak());
  return gst_element_send_event(element, event.Leak());
}

Id SendEvent(Env& env, const Ref<GstElement>& element, const std::string& type, Napi::Value wire) {
  const LogTrap trap;
  const auto event = Adopt(NewEvent(env, type, wire));
  trap.Check("range");
  return StartJob(env, {element.get(), Track::kEvents},
                  [event, flight = std::make_shared<EventInFlight>(element)] {
                    return Send(flight->target(), event) != FALSE;
                  });
}

}  // namespace

void ExportEvents(Exports& exports) { exports.Add<SendEvent>("sendEvent"); }

}  // namespace gstnode
