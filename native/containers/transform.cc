#include "containers/transform.h"

#include "containers/elements.h"
#include "containers/raw_video.h"
#include "runtime/subtype.h"

namespace gstnode::containers {
namespace {

struct TransformState {
  SettingsAndResult properties;
  Ref<GstPad> output;
  // Only the streaming thread uses the rest.
  std::unique_ptr<Transform> work;
  Ref<GstCaps> input_caps;
  Ref<GstCaps> output_caps;
  // The segment event has to follow the caps, which are not known until the first buffer goes out.
  Ref<GstEvent> segment;
  bool takes_video_meta = false;
};

using TransformElement = Subtype<GstElement, TransformState>;

// Thrown to carry a downstream flow return other than OK back upstream.
struct Refusal {
  GstFlowReturn flow;
};

GQuark ClassQuark() { return g_quark_from_static_string("gst-node-transform-class"); }

template <class Work>
GstFlowReturn Transforming(GstObject* element, const Work& work) {
  // Installs our log callback before FFmpeg can log anything.
  const Complaints complaints;
  try {
    return Guarded(GST_ELEMENT(element), [&] {
      work(TransformElement::Of(element));
      return GST_FLOW_OK;
    });
  } catch (const Refusal& refusal) {
    return refusal.flow;
  }
}

void SendSegment(TransformState& state) {
  if (state.segment) gst_pad_push_event(state.output.get(), state.segment.Leak());
}

GstFlowReturn TransformBuffer(GstPad*, GstObject* element, GstBuffer* given) {
  auto buffer = Adopt(given);
  return Transforming(element, [&](TransformState& state) {
    if (!state.input_caps) throw Refusal{GST_FLOW_NOT_NEGOTIATED};
    if (!state.work) {
      const auto* own =
          static_cast<TransformClass*>(g_type_get_qdata(G_OBJECT_TYPE(element), ClassQuark()));
      state.work = own->make(GST_ELEMENT(element), state.properties.settings());
    }
    state.work->Add({state.input_caps, std::move(buffer)});
  });
}

gboolean TransformEvent(GstPad* pad, GstObject* element, GstEvent* given) {
  auto event = Adopt(given);
  TransformState& state = TransformElement::Of(element);
  if (GST_EVENT_TYPE(given) == GST_EVENT_CAPS) {
    GstCaps* caps = nullptr;
    gst_event_parse_caps(given, &caps);
    // An element whose own input has changed may send the same caps again.
    if (!state.input_caps || gst_caps_is_equal(caps, state.input_caps.get()) == FALSE)
      state.input_caps = Retain(caps);
    return TRUE;
  }
  if (GST_EVENT_TYPE(given) == GST_EVENT_SEGMENT) {
    state.segment = std::move(event);
    return TRUE;
  }
  if (GST_EVENT_TYPE(given) == GST_EVENT_EOS) {
    const GstFlowReturn flow = Transforming(element, [element](TransformState& state) {
      Record result = state.work ? std::exchange(state.work, nullptr)->Finish() : Record();
      state.properties.SetResult(element, result);
    });
    // A queue ignores the result of pushing an event, so nothing else would report this error.
    if (flow < GST_FLOW_EOS) GST_ELEMENT_FLOW_ERROR(element, flow);
    // After a failure the error is on the bus, and the sink must not see an EOS.
    if (flow != GST_FLOW_OK) return TRUE;
    SendSegment(state);
  }
  return gst_pad_event_default(pad, element, event.Leak());
}

gboolean TransformQuery(GstPad* pad, GstObject* element, GstQuery* query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION)
    return gst_pad_query_default(pad, element, query);
  gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
  return TRUE;
}

void InitTransformClass(gpointer type_class, gpointer class_data) {
  const auto& own = *static_cast<const TransformClass*>(class_data);
  g_type_set_qdata(G_TYPE_FROM_CLASS(type_class), ClassQuark(), class_data);
  TransformElement::InitClass(type_class);
  SettingsAndResult::Install<TransformElement>(type_class);
  if (own.install_signals != nullptr) own.install_signals(G_TYPE_FROM_CLASS(type_class));
  AddPadTemplate(type_class, "sink", GST_PAD_SINK);
  AddPadTemplate(type_class, "src", GST_PAD_SRC);
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(type_class), own.type_name, "Generic",
                                        own.description, "gst-node");
  GST_ELEMENT_CLASS(type_class)->change_state = [](GstElement* element, GstStateChange change) {
    auto* parent = GST_ELEMENT_CLASS(g_type_class_peek_parent(G_OBJECT_GET_CLASS(element)));
    const GstStateChangeReturn result = parent->change_state(element, change);
    if (change == GST_STATE_CHANGE_PAUSED_TO_READY) {
      TransformElement::Of(element).work.reset();
      TransformElement::Of(element).output_caps = {};
    }
    return result;
  };
}

void InitTransform(GTypeInstance* instance, gpointer type_class) {
  TransformElement::Init(instance, type_class);
  const auto new_pad = [type_class](const char* name) {
    return Ref<GstPad>::Sink(gst_pad_new_from_template(
        gst_element_class_get_pad_template(GST_ELEMENT_CLASS(type_class), name), name));
  };
  const Ref<GstPad> input = new_pad("sink");
  gst_pad_set_chain_function(input.get(), TransformBuffer);
  gst_pad_set_event_function(input.get(), TransformEvent);
  gst_pad_set_query_function(input.get(), TransformQuery);
  gst_element_add_pad(GST_ELEMENT(instance), input.get());
  TransformElement::Of(instance).output = new_pad("src");
  gst_element_add_pad(GST_ELEMENT(instance), TransformElement::Of(instance).output.get());
}

}  // namespace

void Transform::Push(Output output) {
  TransformState& state = TransformElement::Of(element_);
  GstPad* pad = state.output.get();
  const bool is_new = output.caps.get() != state.output_caps.get();
  if (is_new) gst_pad_push_event(pad, gst_event_new_caps(output.caps.get()));
  SendSegment(state);
  if (is_new) {
    state.output_caps = output.caps;
    const auto query = Adopt(gst_query_new_allocation(output.caps.get(), FALSE));
    state.takes_video_meta =
        gst_pad_peer_query(pad, query.get()) != FALSE &&
        gst_query_find_allocation_meta(query.get(), GST_VIDEO_META_API_TYPE, nullptr) != FALSE;
  }
  if (!state.takes_video_meta) UseUsualLayout(output);
  const GstFlowReturn flow = gst_pad_push(pad, output.buffer.Leak());
  if (flow != GST_FLOW_OK) throw Refusal{flow};
}

GType RegisterTransform(const TransformClass& given) {
  return TransformElement::Register(GST_TYPE_ELEMENT, given.type_name, InitTransformClass, &given,
                                    InitTransform);
}

}  // namespace gstnode::containers
