#include "values/origin.h"

#include <gst/base/base.h>

#include <algorithm>
#include <array>
#include <new>

#include "runtime/subtype.h"

namespace gstnode {
namespace {

struct OriginMeta {
  GstMeta meta;
  Origin origin;
  // GstBaseSrc gives its first buffer a DTS of zero, even if the PTS is hours later.
  bool had_only_pts;
};

Origin& In(GstMeta* meta) { return reinterpret_cast<OriginMeta*>(meta)->origin; }

const GstMetaInfo* Info() {
  static const GstMetaInfo* const info = [] {
    std::array<const gchar*, 1> no_tags{};
    return gst_meta_register(
        gst_meta_api_type_register(FreeTypeName("GstNodeOriginApi").c_str(), no_tags.data()),
        g_intern_string(FreeTypeName("GstNodeOrigin").c_str()), sizeof(OriginMeta),
        [](GstMeta* meta, gpointer, GstBuffer*) -> gboolean {
          new (&In(meta)) Origin();
          return TRUE;
        },
        [](GstMeta* meta, GstBuffer*) { In(meta).~Origin(); },
        [](GstBuffer* to, GstMeta* meta, GstBuffer*, GQuark, gpointer) -> gboolean {
          // When buffers are joined, keep the first one's origin.
          if (OriginOf(to) == nullptr) SetOrigin(to, In(meta));
          return TRUE;
        });
  }();
  return info;
}

// Whether a buffer's running time is its own timestamp, as it is in a source that was not seeked.
bool IsPlain(const GstSegment& segment) {
  return segment.format == GST_FORMAT_TIME && segment.start == 0 && segment.base == 0 &&
         segment.rate == 1 && !GST_CLOCK_TIME_IS_VALID(segment.stop);
}

// GstBaseSrc can be given a segment too, but it ends the stream at the first buffer that reaches
// the stop, which with B-frames is not the last.
class SegmentSender {
 public:
  // A segment that the source sends by itself, as after a seek, takes the place of ours.
  void OnEvent(GstEvent* event) {
    if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT && !is_sending_) *this = {};
  }

  void OnBuffer(GstPad* pad, GstBuffer* buffer, const Origin& origin) {
    const GstSegment& own = GST_BASE_SRC_CAST(GST_PAD_PARENT(pad))->segment;
    // After a seek, the source's own segment applies.
    if (!IsPlain(own)) return;
    if (origin.segment) {
      Send(pad, Continued(*origin.segment, buffer));
    } else if (sent_ && (origin.is_retimed || buffer->pts < sent_->start)) {
      Send(pad, own);
    } else if (sent_ && sent_->rate > 0) {
      // Plain bytes follow on from the samples, and are not to be clipped by the end of their file.
      GstSegment endless = *sent_;
      endless.stop = endless.duration = GST_CLOCK_TIME_NONE;
      Send(pad, endless);
    }
    const gint64 time = RunningTime(sent_.value_or(own), buffer);
    latest_ = std::max(latest_, time);
    const GstClockTime duration = GST_BUFFER_DURATION_IS_VALID(buffer) ? buffer->duration : 0;
    end_ = std::max(end_, time + static_cast<gint64>(duration));
  }

 private:
  static constexpr gint64 kNever = G_MININT64 / 2;

  static gint64 RunningTime(const GstSegment& segment, GstBuffer* buffer) {
    guint64 time = 0;
    const gint sign =
        gst_segment_to_running_time_full(&segment, GST_FORMAT_TIME, buffer->pts, &time);
    return sign == 0 ? kNever : sign * static_cast<gint64>(time);
  }

  // After a seek, or in the next file, running time starts again. Downstream has had no flush, so
  // there the new segment has to begin where the last one ended.
  GstSegment Continued(GstSegment segment, GstBuffer* buffer) {
    const bool is_new = !original_ || !gst_segment_is_equal(&segment, &*original_);
    const gint64 time = RunningTime(segment, buffer);
    const bool can_begin =
        time != kNever && !GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_DELTA_UNIT);
    // Two files can have equal segments, and then only the buffer shows that a new one has begun.
    may_begin_ = may_begin_ || is_new ||
                 (GST_BUFFER_IS_DISCONT(buffer) && time <= first_ && segment.rate > 0);
    if (may_begin_ && can_begin) {
      if (time + shift_ <= latest_)
        shift_ = std::max(shift_, end_ - static_cast<gint64>(segment.base));
      first_ = time;
    }
    // Headers come first, and have no time.
    may_begin_ = may_begin_ && time == kNever;
    original_ = segment;
    segment.base += shift_;
    return segment;
  }

  void Send(GstPad* pad, GstSegment segment) {
    // Reset the position, which in the source's own segment changes with each buffer.
    segment.position = segment.rate > 0 ? segment.start : segment.stop;
    if (sent_ && gst_segment_is_equal(&segment, &*sent_)) return;
    const auto last = Adopt(gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0));
    if (!last) return;
    GstEvent* event = gst_event_new_segment(&segment);
    gst_event_set_seqnum(event, gst_event_get_seqnum(last.get()));
    sent_ = segment;
    is_sending_ = true;
    gst_pad_push_event(pad, event);
    is_sending_ = false;
  }

  // Only the streaming thread uses these members.
  std::optional<GstSegment> sent_;
  bool is_sending_ = false;
  // The last sample's segment, what is added to its running times, and the first of those.
  std::optional<GstSegment> original_;
  gint64 shift_ = 0;
  gint64 first_ = kNever;
  bool may_begin_ = false;
  // The running times at which the latest buffer so far begins and ends.
  gint64 latest_ = kNever;
  gint64 end_ = 0;
};

GstPadProbeReturn OnData(GstPad* pad, GstPadProbeInfo* info, gpointer data) {
  SegmentSender& sender = UserData<SegmentSender>::Get(data);
  if (GST_IS_EVENT(info->data)) {
    sender.OnEvent(GST_PAD_PROBE_INFO_EVENT(info));
    return GST_PAD_PROBE_OK;
  }
  Origin origin;
  if (OriginOf(GST_PAD_PROBE_INFO_BUFFER(info)) != nullptr) {
    info->data = gst_buffer_make_writable(GST_PAD_PROBE_INFO_BUFFER(info));
    origin = TakeOrigin(GST_PAD_PROBE_INFO_BUFFER(info));
  }
  if ((info->type & GST_PAD_PROBE_TYPE_PUSH) != 0)
    sender.OnBuffer(pad, GST_PAD_PROBE_INFO_BUFFER(info), origin);
  return GST_PAD_PROBE_OK;
}

}  // namespace

bool IsOrigin(const GstMeta* meta) { return meta->info == Info(); }

const Origin* OriginOf(GstBuffer* buffer) {
  GstMeta* meta = gst_buffer_get_meta(buffer, Info()->api);
  return meta != nullptr ? &In(meta) : nullptr;
}

void SetOrigin(GstBuffer* buffer, Origin origin) {
  auto* meta = reinterpret_cast<OriginMeta*>(gst_buffer_add_meta(buffer, Info(), nullptr));
  meta->origin = std::move(origin);
  meta->had_only_pts = GST_BUFFER_PTS_IS_VALID(buffer) && !GST_BUFFER_DTS_IS_VALID(buffer);
}

Origin TakeOrigin(GstBuffer* buffer) {
  GstMeta* meta = gst_buffer_get_meta(buffer, Info()->api);
  if (meta == nullptr) return {};
  Origin origin = std::move(In(meta));
  if (reinterpret_cast<OriginMeta*>(meta)->had_only_pts) buffer->dts = GST_CLOCK_TIME_NONE;
  gst_buffer_remove_meta(buffer, meta);
  return origin;
}

std::optional<GstSegment> SegmentOn(GstPad* pad) {
  const auto event = Adopt(gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0));
  if (!event) return std::nullopt;
  GstSegment segment;
  gst_event_copy_segment(event.get(), &segment);
  return segment.format == GST_FORMAT_TIME ? std::optional(segment) : std::nullopt;
}

void SendSegmentsOfOrigins(GstPad* pad) {
  const int types = GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM;
  gst_pad_add_probe(pad, static_cast<GstPadProbeType>(types), OnData,
                    UserData<SegmentSender>::New(std::make_shared<SegmentSender>()),
                    UserData<SegmentSender>::Destroy);
}

}  // namespace gstnode
