#include "bus/events.h"

#include <gst/base/base.h>
#include <gst/video/video.h>

#include "modules.h"
#include "object/object.h"
#include "object/sender.h"
#include "state/shutdown.h"
#include "values/value.h"
#include "workarounds/decodebin3_stream_switch.h"
#include "workarounds/source_eos.h"

namespace gstnode {
namespace {

GstEvent* NewEvent(Env& env, const std::string& type, Napi::Value wire) {
  if (type == "eos") return gst_event_new_eos();
  if (type == "reconfigure") return gst_event_new_reconfigure();
  if (type == "navigation") return gst_event_new_navigation(StructureFromJs(env, wire).release());
  if (type == "force-key-unit") {
    return gst_video_event_new_upstream_force_key_unit(GST_CLOCK_TIME_NONE, TRUE, 0);
  }
  if (type == "qos") {
    bool lossless = false;
    return gst_event_new_qos(
        static_cast<GstQOSType>(Item<int>(env, wire, 0)), Item<double>(env, wire, 1),
        Item<Napi::BigInt>(env, wire, 2).Int64Value(&lossless), Item<Time>(env, wire, 3).ns);
  }
  if (type == "select-streams") {
    auto ids = FromJs<std::vector<std::string>>(env, wire);
    Owned<GList, g_list_free> list;
    for (std::string& id : ids) list.reset(g_list_append(list.release(), id.data()));
    return gst_event_new_select_streams(list.get());
  }
  if (type == "tag") {
    const Value tags = ValueFromJs(env, GST_TYPE_TAG_LIST, wire);
    return gst_event_new_tag(GST_TAG_LIST(g_value_dup_boxed(tags.get())));
  }
  return gst_event_new_custom(
      type == "custom-upstream" ? GST_EVENT_CUSTOM_UPSTREAM : GST_EVENT_CUSTOM_DOWNSTREAM,
      StructureFromJs(env, wire).release());
}

Id SendEvent(Env& env, const Ref<GstElement>& element, const std::string& type, Napi::Value wire) {
  const LogTrap trap;
  const auto event = Adopt(NewEvent(env, type, wire));
  trap.Check("range");
  using Ids = std::vector<std::string>;
  const Ids selected = type == "select-streams" ? FromJs<Ids>(env, wire) : Ids();
  const auto flight = std::make_shared<std::optional<EventInFlight>>(element);
  return StartObjectJob(env, {element.get(), Track::kEvents}, [element, event, selected, flight] {
    if (!selected.empty()) BridgeStreamSwitch(element.get(), selected);
    const bool is_handled = SendInto(element.get(), event) != FALSE;
    // Reset before JS gets the result, or an immediate stop would flush needlessly.
    flight->reset();
    return is_handled;
  });
}

}  // namespace

gboolean SendInto(GstElement* element, Ref<GstEvent> event) {
  // appsrc would put an EOS event in its queue, and then not know that it has ended.
  if (GST_IS_APP_SRC(element) && GST_EVENT_TYPE(event.get()) == GST_EVENT_EOS) {
    return gst_app_src_end_of_stream(GST_APP_SRC(element)) == GST_FLOW_OK ? TRUE : FALSE;
  }
  if (GST_IS_BASE_SRC(element) && GST_EVENT_TYPE(event.get()) == GST_EVENT_EOS) {
    return EndSource(GST_BASE_SRC(element), std::move(event));
  }
  // gst_element_send_event() holds the state lock while the event waits for the stream, which
  // deadlocks with a state change or a seek. So does a bin for each child, hence the walk.
  const auto send = GST_ELEMENT_GET_CLASS(element)->send_event;
  const bool is_plain_bin = send == GST_ELEMENT_CLASS(g_type_class_peek(GST_TYPE_BIN))->send_event;
  if (!is_plain_bin || !GST_EVENT_IS_DOWNSTREAM(event.get())) return send(element, event.Leak());
  gboolean is_handled = TRUE;
  for (const auto& source : Collect<GstElement>(gst_bin_iterate_sources(GST_BIN(element)))) {
    is_handled &= SendInto(source.get(), event);
  }
  for (const auto& pad : Collect<GstPad>(gst_element_iterate_sink_pads(element))) {
    is_handled &= gst_pad_send_event(pad.get(), Retain(event.get()).Leak());
  }
  return is_handled;
}

Napi::Value EventToJs(Env& env, GstEvent* event, bool is_upstream) {
  return Tuple(env, GST_EVENT_TYPE_NAME(event), StructureToJs(env, gst_event_get_structure(event)),
               is_upstream);
}

void ExportEvents(Exports& exports) { exports.Add<SendEvent>("sendEvent"); }

}  // namespace gstnode
