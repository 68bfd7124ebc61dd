#include "core/origin.h"

#include <gst/base/base.h>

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
          // Of buffers that are joined, the first counts.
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
    if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT && !is_sending_) sent_.reset();
  }

  void OnBuffer(GstPad* pad, std::optional<GstSegment> wanted) {
    if (!wanted && sent_ && sent_->rate > 0) {
      // Other data goes on in the same times, and is not to be clipped by the stop of a file.
      wanted = sent_;
      wanted->stop = wanted->duration = GST_CLOCK_TIME_NONE;
    }
    if (!wanted || (sent_ && gst_segment_is_equal(&*wanted, &*sent_))) return;
    const auto own = Adopt(gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0));
    // A source that was seeked has been told which times to give.
    if (!own || !IsPlain(GST_BASE_SRC_CAST(GST_PAD_PARENT(pad))->segment)) return;
    GstEvent* event = gst_event_new_segment(&*wanted);
    gst_event_set_seqnum(event, gst_event_get_seqnum(own.get()));
    sent_ = wanted;
    is_sending_ = true;
    gst_pad_push_event(pad, event);
    is_sending_ = false;
  }

 private:
  // Both are the streaming thread's.
  std::optional<GstSegment> sent_;
  bool is_sending_ = false;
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
  if ((info->type & GST_PAD_PROBE_TYPE_PUSH) != 0) sender.OnBuffer(pad, origin.segment);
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
