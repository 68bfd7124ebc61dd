#include "controller/pad_sync.h"

#include <gst/base/base.h>

#include <algorithm>
#include <utility>

#include "object/object.h"
#include "object/peek.h"
#include "runtime/probe.h"

namespace gstnode {
namespace {

// Header buffers have no timestamp, but there are never this many.
constexpr int kMaxUntimedBuffers = 50;

thread_local const PadSync* syncing = nullptr;

GQuark Quark() {
  static const GQuark quark = g_quark_from_static_string("gst-node-pad-sync");
  return quark;
}

std::shared_ptr<PadSync> Find(GstObject* object) {
  gpointer known = g_object_get_qdata(G_OBJECT(object), Quark());
  return known != nullptr ? *static_cast<std::shared_ptr<PadSync>*>(known) : nullptr;
}

bool IsA(GstElement* element, const char* type) {
  return g_type_is_a(G_OBJECT_TYPE(element), g_type_from_name(type)) != FALSE;
}

// Whether the element finishes each buffer before it takes the next.
bool IsFilter(GstElement* element) {
  return GST_IS_BASE_TRANSFORM(element) || IsA(element, "GstBaseTextOverlay");
}

// These elements sync their pads on their own thread, which any sync from a probe would race with.
bool SyncsItsPads(GstElement* element) {
  return IsA(element, "GstVideoAggregator") || IsA(element, "GstAdder") ||
         IsA(element, "GstVideoMixer2");
}

GstClockTime StreamTimeIn(const GstSegment* segment, GstClockTime time) {
  if (segment->format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(time))
    return GST_CLOCK_TIME_NONE;
  // A buffer that begins before its segment is still played in part.
  return gst_segment_to_stream_time(segment, GST_FORMAT_TIME,
                                    std::min(std::max(time, segment->start), segment->stop));
}

GstClockTime StreamTimeAt(GstPad* pad, GstClockTime time) {
  const auto event = Adopt(gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0));
  // A pad that pulls gets no segment.
  if (!event) return time;
  const GstSegment* segment = nullptr;
  gst_event_parse_segment(event.get(), &segment);
  return StreamTimeIn(segment, time);
}

// The time in a mixer's input that goes into its output at `time`.
GstClockTime InputTimeOf(GstAggregatorPad* input, const GstSegment* output, GstClockTime time) {
  GST_OBJECT_LOCK(input);
  const GstSegment segment = input->segment;
  GST_OBJECT_UNLOCK(input);
  if (segment.format != GST_FORMAT_TIME || output->format != GST_FORMAT_TIME)
    return GST_CLOCK_TIME_NONE;
  const GstClockTime running = gst_segment_to_running_time(output, GST_FORMAT_TIME, time);
  if (!GST_CLOCK_TIME_IS_VALID(running)) return running;
  // An input that has yet to begin may do so within this buffer.
  const GstClockTime begun = std::max<GstClockTime>(running, segment.base);
  return StreamTimeIn(&segment,
                      gst_segment_position_from_running_time(&segment, GST_FORMAT_TIME, begun));
}

// The stream time of the first buffer that a source is about to make.
GstClockTime StartOf(GstElement* element) {
  if (!GST_IS_BASE_SRC(element)) return 0;
  GST_OBJECT_LOCK(element);
  const GstSegment segment = GST_BASE_SRC(element)->segment;
  GST_OBJECT_UNLOCK(element);
  return segment.format == GST_FORMAT_TIME ? segment.time : GST_CLOCK_TIME_NONE;
}

}  // namespace

Ref<GstElement> ElementAround(GstObject* object) {
  auto at = Retain(object);
  while (at && !GST_IS_ELEMENT(at.get())) at = PeekParent(at.get());
  return Retain(GST_ELEMENT(at.get()));
}

Ref<GstPad> SyncPadOf(GstObject* object) {
  if (GST_IS_PAD(object)) return Retain(GST_PAD(object));
  const auto element = ElementAround(object);
  if (!element) return {};
  for (const char* name : {"sink", "video_sink", "src"}) {
    if (auto pad = Adopt(gst_element_get_static_pad(element.get(), name))) return pad;
  }
  return {};
}

void PostAutomationWarning(GstObject* object, const std::string& text) {
  const auto element = ElementAround(object);
  if (!element) return;
  const OwnedError error(g_error_new_literal(GST_CORE_ERROR, GST_CORE_ERROR_FAILED, text.c_str()));
  // lib/pipeline/bus/bus.ts recognises the warning by this debug text.
  gst_element_post_message(
      element.get(), gst_message_new_warning(GST_OBJECT(element.get()), error.get(), "automation"));
}

std::shared_ptr<PadSync> PadSync::Of(GstObject* object) {
  if (auto known = Find(object)) return known;
  auto self = std::make_shared<PadSync>(object);
  g_object_set_qdata_full(G_OBJECT(object), Quark(), UserData<PadSync>::New(self),
                          UserData<PadSync>::Destroy);
  const auto pad = SyncPadOf(object);
  const auto element = ElementAround(object);
  if (!pad) return self;
  const bool is_input = element && GST_IS_PAD(object) && GST_PAD_IS_SINK(object);
  if (is_input && SyncsItsPads(element.get())) return self;
  const bool is_mixer = element && (IsA(element.get(), "GstAudioAggregator") ||
                                    IsA(element.get(), "GstVideoAggregator"));
  if (is_mixer && (is_input || GST_IS_ELEMENT(object))) {
    self->FollowMixer(element.get(), object);
    return self;
  }
  self->overrules_ = !GST_IS_PAD(object) && GST_PAD_IS_SINK(pad.get()) && IsFilter(element.get());
  Probe::Add(pad.get(), kProbeBuffers | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
             [self](GstPad* pad, GstPadProbeInfo* info) {
               if (self->syncs_itself_) return GST_PAD_PROBE_REMOVE;
               if (GstEvent* event = EventOf(info)) self->OnEvent(pad, event);
               ForEachBuffer(info, [&](const GstBuffer* buffer) { self->OnBuffer(pad, buffer); });
               return GST_PAD_PROBE_OK;
             });
  return self;
}

PadSync::PadSync(GstObject* object) { g_weak_ref_init(&object_, object); }

PadSync::~PadSync() { g_weak_ref_clear(&object_); }

bool PadSync::AdmitsSync() {
  if (syncing == this) return true;
  if (!overrules_) syncs_itself_ = true;
  return !overrules_;
}

// An audio mixer syncs a pad before it takes the pad's next buffer. So each sync is late, and none
// happens if the input buffers are as long as the output buffers. This syncs a mixer, or its pad,
// once the mixer has selected its input buffers.
void PadSync::FollowMixer(GstElement* mixer, GstObject* object) {
  overrules_ = true;
  const auto sync = +[](GstAggregator*, GstSegment* output, guint64 time, guint64, guint64,
                        GstStructure*, GstObject* object) {
    const GstClockTime own = GST_IS_PAD(object)
                                 ? InputTimeOf(GST_AGGREGATOR_PAD(object), output, time)
                                 : StreamTimeIn(output, time);
    if (GST_CLOCK_TIME_IS_VALID(own)) Find(object)->Sync(own);
  };
  const auto keep_signals = +[](GObject* mixer, GParamSpec*, gpointer) {
    gboolean emits = FALSE;
    g_object_get(mixer, "emit-signals", &emits, nullptr);
    if (emits == FALSE) g_object_set(mixer, "emit-signals", TRUE, nullptr);
  };
  g_signal_connect_object(mixer, "samples-selected", G_CALLBACK(sync), object, GConnectFlags{});
  g_signal_connect_object(mixer, "notify::emit-signals", G_CALLBACK(keep_signals), object,
                          GConnectFlags{});
  keep_signals(G_OBJECT(mixer), nullptr, nullptr);
}

void PadSync::OnBuffer(GstPad* pad, const GstBuffer* buffer) {
  if (buffer == nullptr) return;
  GstClockTime time = GST_BUFFER_PTS(buffer);
  // On a source pad the buffer has already been produced, so sync for the next one.
  if (GST_PAD_IS_SRC(pad) && GST_CLOCK_TIME_IS_VALID(time) &&
      GST_BUFFER_DURATION_IS_VALID(buffer)) {
    time += GST_BUFFER_DURATION(buffer);
  }
  time = StreamTimeAt(pad, time);
  if (GST_CLOCK_TIME_IS_VALID(time)) {
    untimed_ = -1;
    Sync(time);
  } else if (untimed_ >= 0 && ++untimed_ == kMaxUntimedBuffers) {
    WarnOfUntimedBuffers();
  }
}

void PadSync::OnEvent(GstPad* pad, GstEvent* event) {
  const GstEventType type = GST_EVENT_TYPE(event);
  if (type == GST_EVENT_EOS && untimed_ > 0) WarnOfUntimedBuffers();
  if (type != GST_EVENT_STREAM_START) return;
  // A new link or offset sends the same event again.
  if (const guint32 seqnum = gst_event_get_seqnum(event); stream_start_.exchange(seqnum) == seqnum)
    return;
  untimed_ = 0;
  const auto element = ElementAround(GST_OBJECT(pad));
  if (!element || GST_PAD_IS_SINK(pad)) return;
  if (const GstClockTime start = StartOf(element.get()); GST_CLOCK_TIME_IS_VALID(start))
    Sync(start);
}

void PadSync::Sync(GstClockTime time) {
  const auto object = Adopt(static_cast<GstObject*>(g_weak_ref_get(&object_)));
  // A child that was taken out, as an equalizer's band can be, crashes in its setters.
  if (!object || !(GST_IS_PAD(object.get()) || ElementAround(object.get()))) return;
  // A setter may push a buffer, and so lead to the sync of another object.
  const PadSync* outer = std::exchange(syncing, this);
  gst_object_sync_values(object.get(), time);
  syncing = outer;
}

void PadSync::WarnOfUntimedBuffers() {
  untimed_ = -1;
  const auto object = Adopt(static_cast<GstObject*>(g_weak_ref_get(&object_)));
  if (!object || gst_object_has_active_control_bindings(object.get()) == FALSE) return;
  PostAutomationWarning(object.get(),
                        "Its automation has no effect, since its buffers have no times. Bytes from "
                        "a file get them from a parser, and what a muxer writes has none");
}

}  // namespace gstnode
