// GstBaseParse.
#include <gst/base/base.h>

#include "base/elements/bridge.h"

namespace gstnode {
namespace {

GstBaseParseClass* Parent(GstBaseParse* self) { return ParentOf<GstBaseParseClass>(self); }

// No frame may be pushed without caps. They are the author's, or else the nearest to the input's.
void AnnounceCaps(GstBaseParse* self, GstCaps* input) {
  Bridge& bridge = Bridge::Of(self);
  const Ref<GstCaps>& allowed = bridge.definition().src_caps;
  Ref<GstCaps> caps;
  if (const auto chosen = bridge.Get("src-caps")) {
    caps = chosen->caps;
  } else if (input != nullptr && gst_caps_is_subset(input, allowed.get())) {
    caps = Retain(input);
  } else if (gst_caps_is_any(allowed.get())) {
    caps = Adopt(gst_caps_new_empty_simple("application/octet-stream"));
  } else {
    caps = Adopt(gst_caps_fixate(Ref(allowed).Leak()));
  }
  const auto current = Adopt(gst_pad_get_current_caps(self->srcpad));
  if (!current || !gst_caps_is_equal(current.get(), caps.get()))
    gst_pad_set_caps(self->srcpad, caps.get());
}

GstFlowReturn HandleFrame(GstBaseParse* self, GstBaseParseFrame* frame, gint* skip) {
  Bridge& bridge = Bridge::Of(self);
  bridge.Prepare(self->segment, self->segment.position);
  const Reply reply = bridge.Stream(
      "handleFrame", GST_TYPE_ARRAY, Loan{Retain(self->sinkpad), Retain(frame->buffer)},
      frame->offset, GST_BASE_PARSE_DRAINING(self) != 0, GST_BASE_PARSE_LOST_SYNC(self) != 0);
  const Metas metas = bridge.TakeOutputMetas();
  if (reply.flow != GST_FLOW_OK) return reply.flow;
  bridge.Settle();
  // Bytes to skip, the frame's size, its PTS and duration or -1, its flags, and whether to drop it.
  const auto at = [&](guint index) {
    return g_value_get_int64(gst_value_array_get_value(reply.value.get(), index));
  };
  *skip = static_cast<gint>(at(0));
  if (at(1) == 0) return GST_FLOW_OK;
  GstBuffer* buffer = frame->buffer = gst_buffer_make_writable(frame->buffer);
  if (at(2) >= 0) GST_BUFFER_PTS(buffer) = GST_BUFFER_DTS(buffer) = at(2);
  if (at(3) >= 0) GST_BUFFER_DURATION(buffer) = at(3);
  GST_BUFFER_FLAG_SET(buffer, at(4));
  if (metas.holder) {
    // The base class would take the frame's times and flags, but not its metas.
    frame->out_buffer = gst_buffer_copy(buffer);
    gst_buffer_set_size(frame->out_buffer, at(1));
    AddMetas(frame->out_buffer, metas);
  }
  if (at(5) != 0) frame->flags |= GST_BASE_PARSE_FRAME_FLAG_DROP;
  AnnounceCaps(self, Adopt(gst_pad_get_current_caps(self->sinkpad)).get());
  return gst_base_parse_finish_frame(self, frame, static_cast<gint>(at(1)));
}

// In passthrough, HandleFrame is not called, and so cannot see to these.
void Init(GstElement* element) {
  const auto before_buffer = [](GstPad* pad, GstPadProbeInfo*, gpointer self) {
    Bridge& bridge = Bridge::Of(self);
    bridge.Settle();
    const auto passthrough = bridge.Get("passthrough");
    if (passthrough && passthrough->numbers.at(0) != 0) {
      AnnounceCaps(GST_BASE_PARSE(self), Adopt(gst_pad_get_current_caps(pad)).get());
    }
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(GST_BASE_PARSE_SINK_PAD(element), GST_PAD_PROBE_TYPE_BUFFER, before_buffer,
                    element, nullptr);
}

void InitClass(gpointer type_class, const Definition&) {
  auto* base = GST_BASE_PARSE_CLASS(type_class);
  SetStartAndStop(base);
  base->set_sink_caps = [](GstBaseParse* self, GstCaps* caps) -> gboolean {
    return Bridge::Of(self).SetCaps(self->sinkpad, caps);
  };
  base->handle_frame = HandleFrame;
  base->sink_event = [](GstBaseParse* self, GstEvent* adopted) {
    return Bridge::Of(self).Event(self->sinkpad, adopted, [self](GstEvent* event) {
      return Parent(self)->sink_event(self, event);
    });
  };
  base->src_event = [](GstBaseParse* self, GstEvent* adopted) {
    return Bridge::Of(self).Event(self->srcpad, adopted, [self](GstEvent* event) {
      return Parent(self)->src_event(self, event);
    });
  };
}

void Apply(GstElement* element, const std::string& name, const Setting& setting) {
  auto* self = GST_BASE_PARSE(element);
  const auto at = [&](std::size_t index) { return setting.numbers.at(index); };
  if (name == "min-frame-size") gst_base_parse_set_min_frame_size(self, at(0));
  if (name == "frame-rate") gst_base_parse_set_frame_rate(self, at(0), at(1), 0, 0);
  if (name == "duration")
    gst_base_parse_set_duration(self, GST_FORMAT_TIME, static_cast<gint64>(at(0)), 0);
  if (name == "bitrate") gst_base_parse_set_average_bitrate(self, at(0));
  if (name == "passthrough") gst_base_parse_set_passthrough(self, at(0) != 0);
  if (name == "index-entry") gst_base_parse_add_index_entry(self, at(0), at(1), at(2) != 0, TRUE);
}

}  // namespace

const Kind kBaseParse{gst_base_parse_get_type, InitClass, Apply, Init};

}  // namespace gstnode
