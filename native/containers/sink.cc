// The sink has a pad, sink_0 and so on, for each of the `tracks` in its settings. It does not
// preroll and has no clock to keep, so it is a plain element.
#include "containers/decoding_times.h"
#include "containers/elements.h"
#include "containers/interleaver.h"
#include "runtime/subtype.h"

namespace gstnode::containers {
namespace {

// Only the thread that feeds the pad uses this.
struct SinkTrack {
  std::size_t index = 0;
  DecodingTimes decoding_times;
};

struct SinkState {
  SettingsAndResult properties;
  std::deque<SinkTrack> tracks;
  // Lives until the element is freed, so that the file stays locked until the job has renamed it.
  std::optional<Interleaver> interleaver;
  // A bin discards an EOS message that is posted before it is PLAYING.
  std::mutex eos_mutex;
  bool is_playing = false;
  bool is_complete = false;
};

using Sink = Subtype<GstElement, SinkState>;

SinkTrack& TrackOf(GstPad* pad) { return *static_cast<SinkTrack*>(GST_PAD_ELEMENT_PRIVATE(pad)); }

void PostEosIfDue(GstElement* element, bool SinkState::*condition) {
  SinkState& state = Sink::Of(element);
  {
    const std::lock_guard lock(state.eos_mutex);
    state.*condition = true;
    if (!state.is_playing || !state.is_complete) return;
  }
  gst_element_post_message(element, gst_message_new_eos(GST_OBJECT(element)));
}

GstFlowReturn TakeBuffer(Interleaver& interleaver, SinkTrack& track, GstBuffer* buffer) {
  Payload payload = TakePayload(buffer);
  if (!payload.header) return GST_FLOW_NOT_NEGOTIATED;
  if (payload.header->parameters->codec_type != AVMEDIA_TYPE_VIDEO) {
    interleaver.Add(track.index, std::move(payload));
    return GST_FLOW_OK;
  }
  for (Payload& ready : track.decoding_times.Add(std::move(payload)))
    interleaver.Add(track.index, std::move(ready));
  return GST_FLOW_OK;
}

GstFlowReturn TakeEvent(GstElement* element, Interleaver& interleaver, SinkTrack& track,
                        GstEvent* event) {
  if (GST_EVENT_TYPE(event) != GST_EVENT_EOS) return GST_FLOW_OK;
  for (Payload& ready : track.decoding_times.Finish())
    interleaver.Add(track.index, std::move(ready));
  if (!interleaver.End(track.index)) return GST_FLOW_OK;
  Record result = interleaver.Result();
  Sink::Of(element).properties.SetResult(element, result);
  PostEosIfDue(element, &SinkState::is_complete);
  return GST_FLOW_OK;
}

void AddSinkPad(GstElement* element, SinkTrack& track) {
  const std::string name = "sink_" + std::to_string(track.index);
  const auto pad = Ref<GstPad>::Sink(
      gst_pad_new_from_template(gst_element_get_pad_template(element, "sink_%u"), name.c_str()));
  gst_pad_set_element_private(pad.get(), &track);
  const GstPadChainFunction chain = [](GstPad* pad, GstObject* element, GstBuffer* given) {
    const auto buffer = Adopt(given);
    SinkState& state = Sink::Of(element);
    return Guarded(GST_ELEMENT(element), [&] {
      return TakeBuffer(state.interleaver.value(), TrackOf(pad), buffer.get());
    });
  };
  const GstPadEventFunction take_event = [](GstPad* pad, GstObject* object,
                                            GstEvent* given) -> gboolean {
    const auto event = Adopt(given);
    auto* element = GST_ELEMENT(object);
    Guarded(element, [&] {
      return TakeEvent(element, Sink::Of(element).interleaver.value(), TrackOf(pad), event.get());
    });
    return TRUE;
  };
  gst_pad_set_chain_function(pad.get(), chain);
  gst_pad_set_event_function(pad.get(), take_event);
  gst_element_add_pad(element, pad.get());
}

GstStateChangeReturn ChangeSinkState(GstElement* element, GstStateChange change) {
  SinkState& state = Sink::Of(element);
  if (change == GST_STATE_CHANGE_READY_TO_PAUSED) {
    const GstFlowReturn opened = Guarded(element, [&] {
      if (state.interleaver) throw Error(GST_CORE_ERROR_STATE_CHANGE, "a sink writes only once");
      state.interleaver.emplace(element, state.properties.settings());
      return GST_FLOW_OK;
    });
    if (opened != GST_FLOW_OK) return GST_STATE_CHANGE_FAILURE;
  }
  if (change == GST_STATE_CHANGE_PAUSED_TO_READY && state.interleaver) state.interleaver->Stop();
  auto* parent = GST_ELEMENT_CLASS(g_type_class_peek_parent(G_OBJECT_GET_CLASS(element)));
  const GstStateChangeReturn result = parent->change_state(element, change);
  if (change == GST_STATE_CHANGE_PAUSED_TO_PLAYING) PostEosIfDue(element, &SinkState::is_playing);
  return result;
}

void InitSinkClass(gpointer type_class, gpointer) {
  Sink::InitClass(type_class);
  SettingsAndResult::Install<Sink>(type_class);
  InstallOutputSignal(G_TYPE_FROM_CLASS(type_class));
  AddPadTemplate(type_class, "sink_%u", GST_PAD_SINK, GST_PAD_SOMETIMES);
  // Not classed as a Muxer, or a failed job would finalise its output as if it were complete.
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(type_class), "Container sink", "Sink",
                                        "Writes tracks through libavformat", "gst-node");
  GST_ELEMENT_CLASS(type_class)->change_state = ChangeSinkState;
  G_OBJECT_CLASS(type_class)->constructed = [](GObject* object) {
    G_OBJECT_CLASS(g_type_class_peek_parent(G_OBJECT_GET_CLASS(object)))->constructed(object);
    GST_OBJECT_FLAG_SET(object, GST_ELEMENT_FLAG_SINK);
    SinkState& state = Sink::Of(object);
    state.tracks.resize(state.properties.settings().List("tracks").size());
    for (std::size_t i = 0; i < state.tracks.size(); ++i) {
      state.tracks[i].index = i;
      AddSinkPad(GST_ELEMENT(object), state.tracks[i]);
    }
  };
}

}  // namespace

GType SinkType() {
  static const GType type = Sink::Register(GST_TYPE_ELEMENT, "GstNodeContainerSink", InitSinkClass);
  return type;
}

}  // namespace gstnode::containers
