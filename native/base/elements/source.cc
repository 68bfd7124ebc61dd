// GstBaseSrc and GstPushSrc.
#include <gst/base/base.h>

#include <algorithm>

#include "base/elements/bridge.h"

namespace gstnode {
namespace {

GstBaseSrcClass* Parent(GstBaseSrc* self) { return ParentOf<GstBaseSrcClass>(self); }

// A source that pushes in time takes on the caps of a sample, if its class allows them.
bool UseCaps(GstBaseSrc* self, GstCaps* caps) {
  const auto current = Adopt(gst_pad_get_current_caps(self->srcpad));
  if (current && gst_caps_is_equal(current.get(), caps)) return true;
  const bool is_own = GST_PAD_MODE(self->srcpad) == GST_PAD_MODE_PUSH &&
                      self->segment.format == GST_FORMAT_TIME &&
                      gst_caps_is_subset(caps, Bridge::Of(self).definition().src_caps.get());
  return !is_own || gst_base_src_set_caps(self, caps) != FALSE;
}

template <class... Args>
GstFlowReturn Create(GstBaseSrc* self, GstBuffer** out, Args... args) {
  Bridge& bridge = Bridge::Of(self);
  bridge.Prepare(self->segment, self->segment.position);
  Reply reply = bridge.Stream("create", GST_TYPE_SAMPLE, args...);
  if (reply.flow != GST_FLOW_OK) return reply.flow;
  Origin origin;
  Ref<GstBuffer> buffer = TakeBuffer(reply, origin);
  if (!buffer) return GST_FLOW_EOS;
  if (origin.caps && !UseCaps(self, origin.caps.get())) return GST_FLOW_NOT_NEGOTIATED;
  // The base class moves a live source's times to the running time, whatever they start at.
  if (origin.segment && gst_base_src_is_live(self) == FALSE)
    SetOrigin(buffer.get(), std::move(origin));
  *out = buffer.Leak();
  return GST_FLOW_OK;
}

gboolean GetSize(GstBaseSrc* self, guint64* size) {
  const Value result = Bridge::Of(self).Call("getSize", G_TYPE_INT64);
  if (!result || g_value_get_int64(result.get()) < 0) return FALSE;
  *size = static_cast<guint64>(g_value_get_int64(result.get()));
  return TRUE;
}

// `do-timestamp` has the base class count time in place of bytes, and then it gives no offsets.
constexpr const char* kNextOffset = "gst-node-next-offset";

bool HasTime(GstBaseSrc* self) {
  const auto has_time = Bridge::Of(self).Get("has-time");
  return has_time && has_time->numbers.at(0) != 0;
}

// Where the next buffer of a source of bytes begins. `counted` is what the base class says.
guint64 NextOffset(GstBaseSrc* self, guint64 counted) {
  if (self->segment.format == GST_FORMAT_BYTES) return counted;
  return GPOINTER_TO_SIZE(g_object_get_data(G_OBJECT(self), kNextOffset));
}

void SetOffsets(GstBaseSrc* self, GstBuffer* buffer, guint64 offset) {
  GST_BUFFER_OFFSET(buffer) = offset;
  GST_BUFFER_OFFSET_END(buffer) = offset + gst_buffer_get_size(buffer);
  g_object_set_data(G_OBJECT(self), kNextOffset, GSIZE_TO_POINTER(GST_BUFFER_OFFSET_END(buffer)));
}

GstFlowReturn CreateAt(GstBaseSrc* self, guint64 offset, guint size, GstBuffer** out) {
  if (HasTime(self)) return Create(self, out, guint64{0}, size);
  offset = NextOffset(self, offset);
  if (guint64 end = 0; self->segment.format != GST_FORMAT_BYTES && GetSize(self, &end)) {
    if (offset >= end) return GST_FLOW_EOS;
    size = static_cast<guint>(std::min<guint64>(size, end - offset));
  }
  const GstFlowReturn flow = Create(self, out, offset, size);
  if (flow != GST_FLOW_OK) return flow;
  // The pulling element expects no more than `size` bytes.
  if (GST_PAD_MODE(self->srcpad) == GST_PAD_MODE_PULL && gst_buffer_get_size(*out) > size) {
    gst_buffer_set_size(*out, size);
  }
  SetOffsets(self, *out, offset);
  return flow;
}

GstFlowReturn CreateNext(GstPushSrc* source, GstBuffer** out) {
  GstBaseSrc* self = GST_BASE_SRC(source);
  const GstFlowReturn flow = Create(self, out);
  if (flow == GST_FLOW_OK && !HasTime(self))
    SetOffsets(self, *out, NextOffset(self, self->segment.position));
  return flow;
}

gboolean IsSeekable(GstBaseSrc* self) {
  const Value result = Bridge::Of(self).Call("isSeekable", G_TYPE_BOOLEAN);
  return result && g_value_get_boolean(result.get());
}

gboolean DoSeek(GstBaseSrc* self, GstSegment* segment) {
  g_object_set_data(G_OBJECT(self), kNextOffset, nullptr);
  if (!Bridge::Of(self).definition().Has("doSeek")) return Parent(self)->do_seek(self, segment);
  const guint64 position = segment->rate < 0 ? segment->start : segment->position;
  const Value result = Bridge::Of(self).Call("doSeek", G_TYPE_BOOLEAN, Time{position},
                                             Time{segment->stop}, segment->rate);
  segment->time = segment->start;
  return result && g_value_get_boolean(result.get());
}

GstCaps* GetCaps(GstBaseSrc* self, GstCaps* filter) {
  Ref<GstCaps> caps = CapsIn(Bridge::Of(self).Call("getCaps", GST_TYPE_CAPS));
  if (!caps) return Parent(self)->get_caps(self, filter);
  return Filtered(Adopt(Filtered(std::move(caps), Bridge::Of(self).definition().src_caps.get())),
                  filter);
}

GstCaps* Fixate(GstBaseSrc* self, GstCaps* adopted) {
  const auto offered = Adopt(adopted);
  Ref<GstCaps> chosen = CapsIn(Bridge::Of(self).Call("fixate", GST_TYPE_CAPS, offered));
  return Parent(self)->fixate(self, chosen ? chosen.Leak() : Ref(offered).Leak());
}

gboolean SetCaps(GstBaseSrc* self, GstCaps* caps) {
  const std::string_view media = gst_structure_get_name(gst_caps_get_structure(caps, 0));
  // Elements that take raw media log a critical for each buffer if the segment is not in time
  // format.
  if ((media == "audio/x-raw" || media == "video/x-raw") &&
      self->segment.format != GST_FORMAT_TIME) {
    GST_ELEMENT_ERROR(self, STREAM, FORMAT, ("For raw audio or video, set its format to \"time\""),
                      (nullptr));
    return FALSE;
  }
  return Bridge::Of(self).SetCaps(self->srcpad, caps);
}

// A live source waits for the clock until it is time for each buffer.
void GetTimes(GstBaseSrc* self, GstBuffer* buffer, GstClockTime* start, GstClockTime* end) {
  *start = gst_base_src_is_live(self) ? GST_BUFFER_PTS(buffer) : GST_CLOCK_TIME_NONE;
  const bool has_end = GST_CLOCK_TIME_IS_VALID(*start) && GST_BUFFER_DURATION_IS_VALID(buffer);
  *end = has_end ? *start + GST_BUFFER_DURATION(buffer) : GST_CLOCK_TIME_NONE;
}

gboolean Query(GstBaseSrc* self, GstQuery* query) {
  const bool is_latency = GST_QUERY_TYPE(query) == GST_QUERY_LATENCY;
  const auto latency = is_latency ? Bridge::Of(self).Get("latency") : std::nullopt;
  if (!latency) return Parent(self)->query(self, query);
  gst_query_set_latency(query, gst_base_src_is_live(self), latency->numbers.at(0),
                        latency->numbers.at(1));
  return TRUE;
}

void InitClass(gpointer type_class, const Definition& definition) {
  auto* base = GST_BASE_SRC_CLASS(type_class);
  SetStartAndStop(base);
  base->set_caps = SetCaps;
  base->event = [](GstBaseSrc* self, GstEvent* borrowed) {
    return Bridge::Of(self).Event(self->srcpad, Retain(borrowed).Leak(), [self](GstEvent* event) {
      return Parent(self)->event(self, Adopt(event).get());
    });
  };
  base->unlock = [](GstBaseSrc* self) -> gboolean {
    Bridge::Of(self).SetFlushing(true);
    return TRUE;
  };
  base->unlock_stop = [](GstBaseSrc* self) -> gboolean {
    Bridge::Of(self).SetFlushing(false);
    return TRUE;
  };
  base->get_caps = GetCaps;
  base->fixate = Fixate;
  base->get_times = GetTimes;
  base->query = Query;
  if (definition.Has("getSize")) base->get_size = GetSize;
  if (definition.Has("isSeekable")) base->is_seekable = IsSeekable;
  base->do_seek = DoSeek;
  if (definition.kind == &kBaseSrc) {
    base->create = CreateAt;
  } else {
    GST_PUSH_SRC_CLASS(type_class)->create = CreateNext;
  }
}

void Init(GstElement* element) { SendSegmentsOfOrigins(GST_BASE_SRC_PAD(element)); }

}  // namespace

const Kind kBaseSrc{gst_base_src_get_type, InitClass, nullptr, Init};
const Kind kPushSrc{gst_push_src_get_type, InitClass, nullptr, Init};

}  // namespace gstnode
