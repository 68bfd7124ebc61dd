// GstAggregator.
#include <gst/audio/audio.h>
#include <gst/base/base.h>

#include <algorithm>
#include <cmath>

#include "base/elements/bridge.h"

namespace gstnode {
namespace {

GstAggregatorClass* Parent(GstAggregator* self) { return ParentOf<GstAggregatorClass>(self); }

GstSegment OutputSegment(GstAggregator* self) {
  GST_OBJECT_LOCK(self);
  GstSegment segment = GST_AGGREGATOR_PAD(self->srcpad)->segment;
  GST_OBJECT_UNLOCK(self);
  if (segment.position == G_MAXUINT64 || segment.position < segment.start) {
    segment.position = segment.start;
  }
  return segment;
}

constexpr const char* kStalled = "gst-node-stalled";
constexpr GstClockTime kStalledInterval = 10 * GST_MSECOND;

// The end of the output so far. If the last call has not moved that, timeouts would come with no
// pause.
GstClockTime NextTime(GstAggregator* self) {
  const GstClockTime end = gst_aggregator_simple_get_next_time(self);
  if (g_object_get_data(G_OBJECT(self), kStalled) == nullptr) return end;
  const GstClockTime now = gst_element_get_current_running_time(GST_ELEMENT(self));
  return GST_CLOCK_TIME_IS_VALID(now) ? std::max(end, now + kStalledInterval) : end;
}

// The caps that an input's buffers have now, and those of the sample that was last returned.
constexpr const char* kCaps = "gst-node-caps";

void NoteCaps(gpointer object, GstCaps* caps) {
  g_object_set_data_full(G_OBJECT(object), kCaps, gst_caps_ref(caps),
                         reinterpret_cast<GDestroyNotify>(gst_mini_object_unref));
}

Ref<GstCaps> NotedCaps(gpointer object) {
  const auto retain = [](gpointer caps, gpointer) -> gpointer {
    return Retain(GST_CAPS_CAST(caps)).Leak();
  };
  return Adopt(GST_CAPS_CAST(g_object_dup_data(G_OBJECT(object), kCaps, retain, nullptr)));
}

void PreferCaps(GstAggregator* self, const Ref<GstCaps>& caps) {
  const auto last = NotedCaps(self);
  if (last && gst_caps_is_equal(last.get(), caps.get())) return;
  NoteCaps(self, caps.get());
  gst_pad_mark_reconfigure(self->srcpad);
}

// Moves a buffer to the time in the output that has the same running time, which may be negative.
void Retime(GstBuffer* buffer, const GstSegment& from, const GstSegment& to) {
  guint64 running = 0;
  const gint sign = gst_segment_to_running_time_full(&from, GST_FORMAT_TIME, buffer->pts, &running);
  guint64 pts = 0;
  if (sign == 0 || gst_segment_position_from_running_time_full(&to, GST_FORMAT_TIME,
                                                               sign > 0 ? running : 0, &pts) <= 0) {
    return;
  }
  if (sign < 0) pts -= std::min(pts, running);
  if (GST_BUFFER_DTS_IS_VALID(buffer))
    buffer->dts = std::max(buffer->dts + pts, buffer->pts) - buffer->pts;
  if (GST_BUFFER_DURATION_IS_VALID(buffer) && from.rate != to.rate) {
    buffer->duration =
        static_cast<guint64>(static_cast<double>(buffer->duration) * std::abs(to.rate / from.rate));
  }
  buffer->pts = pts;
}

// Each input has a segment of its own: x264enc's starts at 1,000 hours, to leave room for its DTS.
// The output takes on that of a sample if it is the only input, or the first to give anything.
void FollowSegment(GstAggregator* self, GstBuffer* buffer, GstSegment from) {
  GstSegment to = OutputSegment(self);
  const bool is_only = GST_ELEMENT(self)->numsinkpads == 1;
  if (!is_only && (to.position != 0 || to.base != 0 || to.rate != 1 || from.rate < 0))
    return Retime(buffer, from, to);
  if (!is_only) from.stop = GST_CLOCK_TIME_NONE;
  from.position = to.position;
  from.duration = to.duration;
  from.flags = to.flags;
  if (gst_segment_is_equal(&from, &to)) return;
  from.position = from.start;
  gst_aggregator_update_segment(self, &from);
}

// JS gives null for the end, and an empty buffer for nothing.
GstFlowReturn Aggregate(GstAggregator* self, gboolean timeout) {
  Bridge& bridge = Bridge::Of(self);
  const GstSegment segment = OutputSegment(self);
  bridge.Prepare(segment, segment.position);
  Reply reply = bridge.Stream("aggregate", GST_TYPE_SAMPLE,
                              Collect<GstPad>(gst_element_iterate_sink_pads(GST_ELEMENT(self))),
                              timeout != FALSE);
  if (reply.flow != GST_FLOW_OK) return reply.flow;
  Origin origin;
  Ref<GstBuffer> buffer = TakeBuffer(reply, origin);
  if (!buffer) return GST_FLOW_EOS;
  const bool moves_on = GST_BUFFER_DURATION_IS_VALID(buffer.get()) && buffer->duration > 0;
  g_object_set_data(G_OBJECT(self), kStalled, moves_on ? nullptr : self);
  if (gst_buffer_get_size(buffer.get()) == 0) return GST_FLOW_OK;
  bridge.Settle();
  if (origin.segment) FollowSegment(self, buffer.get(), *origin.segment);
  if (origin.caps) PreferCaps(self, origin.caps);
  if (gst_pad_needs_reconfigure(self->srcpad) && !gst_aggregator_negotiate(self)) {
    return GST_PAD_IS_FLUSHING(self->srcpad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
  }
  // The position says when a live aggregator next times out.
  if (!GST_BUFFER_PTS_IS_VALID(buffer.get())) buffer->pts = segment.position;
  GST_OBJECT_LOCK(self);
  GST_AGGREGATOR_PAD(self->srcpad)->segment.position =
      buffer->pts + (GST_BUFFER_DURATION_IS_VALID(buffer.get()) ? buffer->duration : 0);
  GST_OBJECT_UNLOCK(self);
  return gst_aggregator_finish_buffer(self, buffer.Leak());
}

// The author's, or else those of the last sample or of the first input, if they will do.
GstFlowReturn UpdateSrcCaps(GstAggregator* self, GstCaps* allowed, GstCaps** result) {
  if (const auto chosen = Bridge::Of(self).Get("src-caps")) {
    *result = gst_caps_intersect(chosen->caps.get(), allowed);
    return GST_FLOW_OK;
  }
  std::vector<Ref<GstCaps>> candidates{NotedCaps(self)};
  for (const auto& pad : Collect<GstPad>(gst_element_iterate_sink_pads(GST_ELEMENT(self)))) {
    candidates.push_back(NotedCaps(pad.get()));
  }
  for (auto& caps : candidates) {
    if (!caps || !gst_caps_is_subset(caps.get(), allowed)) continue;
    *result = caps.Leak();
    return GST_FLOW_OK;
  }
  return Parent(self)->update_src_caps(self, allowed, result);
}

// Not a method in JS, since the base class calls it with the pad locked.
GstBuffer* Clip(GstAggregator* self, GstAggregatorPad* pad, GstBuffer* adopted) {
  auto buffer = Adopt(adopted);
  const auto clipping = Bridge::Of(self).Get("clipping");
  if (!clipping || clipping->numbers.at(0) == 0 || pad->segment.format != GST_FORMAT_TIME ||
      !GST_BUFFER_PTS_IS_VALID(adopted)) {
    return buffer.Leak();
  }
  const auto caps = NotedCaps(pad);
  GstAudioInfo audio;
  if (caps && gst_structure_has_name(gst_caps_get_structure(caps.get(), 0), "audio/x-raw") &&
      gst_audio_info_from_caps(&audio, caps.get())) {
    return gst_audio_buffer_clip(buffer.Leak(), &pad->segment, audio.rate, audio.bpf);
  }
  const guint64 end =
      adopted->pts + (GST_BUFFER_DURATION_IS_VALID(adopted) ? adopted->duration : 0);
  const bool is_inside =
      gst_segment_clip(&pad->segment, GST_FORMAT_TIME, adopted->pts, end, nullptr, nullptr);
  return is_inside ? buffer.Leak() : nullptr;
}

gboolean SinkEvent(GstAggregator* self, GstAggregatorPad* pad, GstEvent* adopted) {
  Bridge& bridge = Bridge::Of(self);
  return bridge.Event(GST_PAD(pad), adopted, [&](GstEvent* next) -> gboolean {
    auto event = Adopt(next);
    if (GST_EVENT_TYPE(next) == GST_EVENT_CAPS) {
      GstCaps* caps = nullptr;
      gst_event_parse_caps(next, &caps);
      if (!bridge.SetCaps(GST_PAD(pad), caps)) return FALSE;
      // The pad itself has had these caps since they were queued, behind earlier buffers.
      NoteCaps(pad, caps);
      g_object_set_data(G_OBJECT(self), kCaps, nullptr);
      gst_pad_mark_reconfigure(self->srcpad);
    }
    return Parent(self)->sink_event(self, pad, event.Leak());
  });
}

void InitClass(gpointer type_class, const Definition&) {
  auto* base = GST_AGGREGATOR_CLASS(type_class);
  SetStartAndStop(base);
  base->aggregate = Aggregate;
  base->update_src_caps = UpdateSrcCaps;
  base->clip = Clip;
  base->get_next_time = NextTime;
  base->sink_event = SinkEvent;
  base->src_event = [](GstAggregator* self, GstEvent* adopted) {
    return Bridge::Of(self).Event(self->srcpad, adopted, [self](GstEvent* event) {
      return Parent(self)->src_event(self, event);
    });
  };
}

void Apply(GstElement* element, const std::string& name, const Setting& setting) {
  auto* self = GST_AGGREGATOR(element);
  if (name == "latency")
    gst_aggregator_set_latency(self, setting.numbers.at(0), setting.numbers.at(1));
  if (name == "src-caps") gst_pad_mark_reconfigure(self->srcpad);
}

}  // namespace

Origin OriginOfInput(GstPad* pad) {
  GST_OBJECT_LOCK(pad);
  const GstSegment segment = GST_AGGREGATOR_PAD(pad)->segment;
  GST_OBJECT_UNLOCK(pad);
  return {NotedCaps(pad), segment};
}

const Kind kAggregator{gst_aggregator_get_type, InitClass, Apply};

}  // namespace gstnode
