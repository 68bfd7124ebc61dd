// GstBaseTransform.
#include <gst/base/base.h>

#include "base/elements/bridge.h"
#include "values/format.h"

namespace gstnode {
namespace {

// A result that is neither of these is the size of the output.
constexpr gint64 kKeep = -1;
constexpr gint64 kDrop = -2;

GstBaseTransformClass* Parent(GstBaseTransform* self) {
  return ParentOf<GstBaseTransformClass>(self);
}

const char* NameOf(GstPadDirection direction) {
  return EnumNick(GST_TYPE_PAD_DIRECTION, direction);
}

// Calls a method with the loans in `before`, and then one of `output`.
template <class... Loans>
GstFlowReturn Fill(GstBaseTransform* self, const char* hook, GstBuffer* output, Loans... before) {
  // Map while nothing else refers to the buffer. This also gives it its own contiguous memory.
  GstMapInfo map;
  if (gst_buffer_map(output, &map, GST_MAP_READWRITE) == FALSE) {
    GST_ELEMENT_ERROR(self, RESOURCE, WRITE, ("The buffer's memory cannot be mapped"), (nullptr));
    return GST_FLOW_ERROR;
  }
  const Reply reply = Bridge::Of(self).Stream(hook, G_TYPE_INT64, std::move(before)...,
                                              Loan{Retain(self->srcpad), Retain(output), true});
  gst_buffer_unmap(output, &map);
  const Metas metas = Bridge::Of(self).TakeOutputMetas();
  if (reply.flow != GST_FLOW_OK) return reply.flow;
  const gint64 size = g_value_get_int64(reply.value.get());
  if (size == kDrop) return GST_BASE_TRANSFORM_FLOW_DROPPED;
  // A loan whose memory was transferred elsewhere still refers to the buffer.
  if (!gst_buffer_is_writable(output)) return GST_FLOW_OK;
  if (size != kKeep && static_cast<gsize>(size) != map.size) {
    gst_buffer_set_size(output, size);
    // Its planes are recomputed from the new size.
    if (auto* planes = gst_buffer_get_audio_meta(output))
      gst_buffer_remove_meta(output, &planes->meta);
  }
  AddMetas(output, metas);
  return GST_FLOW_OK;
}

GstCaps* TransformCaps(GstBaseTransform* self, GstPadDirection direction, GstCaps* caps,
                       GstCaps* filter) {
  Bridge& bridge = Bridge::Of(self);
  const Definition& definition = bridge.definition();
  Ref<GstCaps> other =
      CapsIn(bridge.Call("transformCaps", GST_TYPE_CAPS, NameOf(direction), Retain(caps)));
  if (other) return Filtered(std::move(other), filter);
  const bool keeps_format =
      !definition.Has("transformCaps") &&
      gst_caps_is_equal(definition.sink_caps.get(), definition.src_caps.get());
  if (keeps_format) return Parent(self)->transform_caps(self, direction, caps, filter);
  return Filtered(direction == GST_PAD_SINK ? definition.src_caps : definition.sink_caps, filter);
}

GstCaps* FixateCaps(GstBaseTransform* self, GstPadDirection direction, GstCaps* caps,
                    GstCaps* adopted) {
  const auto offered = Adopt(adopted);
  Ref<GstCaps> chosen = CapsIn(
      Bridge::Of(self).Call("fixateCaps", GST_TYPE_CAPS, NameOf(direction), Retain(caps), offered));
  if (!chosen) chosen = offered;
  // ANY has no first format, so that of this pad will do.
  if (gst_caps_is_any(chosen.get())) return gst_caps_ref(caps);
  return Parent(self)->fixate_caps(self, direction, caps, chosen.Leak());
}

gboolean TransformSize(GstBaseTransform* self, GstPadDirection direction, GstCaps* caps, gsize size,
                       GstCaps* other_caps, gsize* other_size) {
  const Value result = Bridge::Of(self).Call("transformSize", G_TYPE_INT64, NameOf(direction),
                                             Retain(caps), size, Retain(other_caps));
  if (result) *other_size = static_cast<gsize>(g_value_get_int64(result.get()));
  return !!result;
}

// Without transformSize: one raw video frame, the same duration of raw audio, or the same size.
gboolean DefaultSize(GstBaseTransform*, GstPadDirection, GstCaps* caps, gsize size,
                     GstCaps* other_caps, gsize* other_size) {
  *other_size = size;
  if (caps == nullptr || other_caps == nullptr || gst_caps_is_equal(caps, other_caps)) return TRUE;
  Format from;
  Format to;
  from.Update(caps, nullptr);
  to.Update(other_caps, nullptr);
  if (to.video() != nullptr) *other_size = to.video()->size;
  if (from.audio() != nullptr && to.audio() != nullptr) {
    *other_size = gst_util_uint64_scale_int_ceil(size / from.audio()->bpf, to.audio()->rate,
                                                 from.audio()->rate) *
                  to.audio()->bpf;
  }
  return TRUE;
}

bool ChangesCaps(GstBaseTransform* self) {
  const auto in = Adopt(gst_pad_get_current_caps(self->sinkpad));
  const auto out = Adopt(gst_pad_get_current_caps(self->srcpad));
  return in && out && gst_caps_is_equal(in.get(), out.get()) == FALSE;
}

// The base class copies only the metas that hold for any format. With the format unchanged, all do.
gboolean TransformMeta(GstBaseTransform* self, GstBuffer* output, GstMeta* meta, GstBuffer* input) {
  const auto out = Adopt(gst_pad_get_current_caps(self->srcpad));
  if (!out || !ChangesCaps(self)) return IsContentMeta(meta);
  // Like GstVideoFilter and GstAudioFilter, this also copies a meta whose only tag is the media
  // type.
  const gchar* const* tags = gst_meta_api_type_get_tags(meta->info->api);
  const bool is_general =
      tags != nullptr && tags[0] != nullptr && tags[1] == nullptr &&
      gst_caps_get_size(out.get()) > 0 &&
      g_str_has_prefix(gst_structure_get_name(gst_caps_get_structure(out.get(), 0)), tags[0]);
  return is_general || Parent(self)->transform_meta(self, output, meta, input);
}

// Clipped planar audio has gaps between its planes, and so does output in the same format.
void KeepAudioPlanes(GstBaseTransform* self, GstBuffer* input, GstBuffer* output) {
  GstAudioMeta* planes = gst_buffer_get_audio_meta(input);
  if (planes == nullptr || gst_buffer_get_audio_meta(output) != nullptr ||
      gst_buffer_get_size(output) != gst_buffer_get_size(input) ||
      Bridge::Of(self).definition().Has("transformSize") || ChangesCaps(self)) {
    return;
  }
  gst_buffer_add_audio_meta(output, &planes->info, planes->samples, planes->offsets);
}

// The base class would stall a stream that has no caps, since it needs them for the size.
GstFlowReturn PrepareOutput(GstBaseTransform* self, GstBuffer* input, GstBuffer** output) {
  if (gst_pad_has_current_caps(self->srcpad) || gst_base_transform_is_passthrough(self) ||
      gst_base_transform_is_in_place(self)) {
    return Parent(self)->prepare_output_buffer(self, input, output);
  }
  *output = gst_buffer_new_allocate(nullptr, gst_buffer_get_size(input), nullptr);
  Parent(self)->copy_metadata(self, input, *output);
  return GST_FLOW_OK;
}

void InitClass(gpointer type_class, const Definition& definition) {
  auto* base = GST_BASE_TRANSFORM_CLASS(type_class);
  SetStartAndStop(base);
  // Only if needed: with set_caps, the base class refuses a stream that has no caps.
  if (definition.Has("setCaps")) {
    base->set_caps = [](GstBaseTransform* self, GstCaps* in, GstCaps* out) -> gboolean {
      return Bridge::Of(self).SetCaps(self->sinkpad, in, out);
    };
  }
  base->sink_event = [](GstBaseTransform* self, GstEvent* adopted) {
    return Bridge::Of(self).Event(self->sinkpad, adopted, [self](GstEvent* event) {
      return Parent(self)->sink_event(self, event);
    });
  };
  base->src_event = [](GstBaseTransform* self, GstEvent* adopted) {
    return Bridge::Of(self).Event(self->srcpad, adopted, [self](GstEvent* event) {
      return Parent(self)->src_event(self, event);
    });
  };
  base->before_transform = [](GstBaseTransform* self, GstBuffer* buffer) {
    Bridge::Of(self).Prepare(self->segment, GST_BUFFER_PTS(buffer));
  };
  base->transform_caps = TransformCaps;
  base->fixate_caps = FixateCaps;
  base->prepare_output_buffer = PrepareOutput;
  base->transform_ip_on_passthrough = FALSE;
  base->transform_meta = TransformMeta;
  base->transform_size = definition.Has("transformSize") ? TransformSize : DefaultSize;
  if (definition.Has("transformInPlace")) {
    base->transform_ip = [](GstBaseTransform* self, GstBuffer* buffer) {
      return Fill(self, "transformInPlace", buffer);
    };
  }
  if (definition.Has("transform")) {
    base->transform = [](GstBaseTransform* self, GstBuffer* input, GstBuffer* output) {
      KeepAudioPlanes(self, input, output);
      return Fill(self, "transform", output, Loan{Retain(self->sinkpad), Retain(input)});
    };
  }
}

void Apply(GstElement* element, const std::string& name, const Setting& setting) {
  auto* self = GST_BASE_TRANSFORM(element);
  if (name == "passthrough") gst_base_transform_set_passthrough(self, setting.numbers.at(0) != 0);
  if (name == "gap-aware") gst_base_transform_set_gap_aware(self, setting.numbers.at(0) != 0);
  if (name == "reconfigure") {
    gst_base_transform_reconfigure_sink(self);
    gst_base_transform_reconfigure_src(self);
  }
}

}  // namespace

const Kind kBaseTransform{gst_base_transform_get_type, InitClass, Apply};

}  // namespace gstnode
