#include "workarounds/raw_audio_drift.h"

#include <gst/audio/audio.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <optional>
#include <vector>

#include "object/object.h"
#include "runtime/probe.h"

namespace gstnode {
namespace {

// Beyond these, the timestamps are wrong, and the muxer's error is the right answer.
constexpr GstClockTimeDiff kLongestGap = 3600 * GST_SECOND;
constexpr GstClockTimeDiff kLongestOverlap = GST_SECOND;

// The drift that a pad's muxer bears, less a margin for rounding. Nothing if it bears any.
std::optional<GstClockTimeDiff> ToleranceOf(GstPad* pad) {
  constexpr gint kKeepsFragments = 0;
  const auto muxer = Adopt(gst_pad_get_parent_element(pad));
  if (!muxer) return std::nullopt;
  guint64 most = 0;
  guint fragment_ms = 0;
  gint fragment_mode = kKeepsFragments;
  g_object_get(muxer.get(), "max-raw-audio-drift", &most, "fragment-duration", &fragment_ms,
               "fragment-mode", &fragment_mode, nullptr);
  if ((fragment_ms > 0 && fragment_mode == kKeepsFragments) || most > kLongestGap)
    return std::nullopt;
  return std::max<GstClockTimeDiff>(static_cast<GstClockTimeDiff>(most) - GST_MSECOND, GST_MSECOND);
}

void Warn(GstPad* pad, GstClockTimeDiff drift) {
  const auto muxer = Adopt(gst_pad_get_parent_element(pad));
  if (!muxer) return;
  const char* what = drift > 0 ? "a gap, which is filled with silence" : "an overlap, which is cut";
  GST_ELEMENT_WARNING(
      muxer.get(), STREAM, MUX,
      ("The sound has %d ms of %s", static_cast<int>(std::abs(drift) / GST_MSECOND), what),
      (nullptr));
}

// One input of a muxer. Its stream lock guards this.
class AudioTrack {
 public:
  void OnEvent(GstPad* pad, GstEvent* event) {
    // A pad forgets its events when its muxer is stopped.
    const bool is_new_file = event->type == GST_EVENT_STREAM_START &&
                             !Adopt(gst_pad_get_sticky_event(pad, GST_EVENT_STREAM_START, 0));
    if (is_new_file || event->type == GST_EVENT_EOS) {
      start_ = GST_CLOCK_TIME_NONE;
    } else if (event->type == GST_EVENT_SEGMENT) {
      gst_event_copy_segment(event, &segment_);
    } else if (event->type == GST_EVENT_CAPS) {
      GstCaps* caps = nullptr;
      gst_event_parse_caps(event, &caps);
      const bool is_raw =
          gst_structure_has_name(gst_caps_get_structure(caps, 0), "audio/x-raw") != FALSE &&
          gst_audio_info_from_caps(&format_, caps) != FALSE;
      tolerance_ = is_raw ? ToleranceOf(pad) : std::nullopt;
    }
  }

  GstPadProbeReturn OnBuffer(GstPad* pad, GstPadProbeInfo* info) {
    if (!tolerance_ || segment_.format != GST_FORMAT_TIME || segment_.rate != 1.0)
      return GST_PAD_PROBE_OK;
    auto* buffer = GST_PAD_PROBE_INFO_BUFFER(info);
    const GstClockTime time = gst_segment_to_running_time(&segment_, GST_FORMAT_TIME, buffer->pts);
    if (time == GST_CLOCK_TIME_NONE) return GST_PAD_PROBE_OK;
    if (start_ == GST_CLOCK_TIME_NONE) {
      start_ = time;
      frames_ = 0;
    }
    const GstClockTimeDiff drift = GST_CLOCK_DIFF(start_ + TimeOf(frames_), time);
    const bool is_gap = drift > *tolerance_ && drift <= kLongestGap;
    const bool is_overlap = drift < -*tolerance_ && drift >= -kLongestOverlap;
    if (is_gap || is_overlap) Warn(pad, drift);
    if (is_gap) Fill(pad, FramesIn(drift));
    if (is_overlap) {
      const gsize excess = FramesIn(-drift) * format_.bpf;
      if (excess >= gst_buffer_get_size(buffer)) return GST_PAD_PROBE_DROP;
      const auto whole = Adopt(buffer);
      buffer = Stamp(Adopt(gst_buffer_copy_region(buffer, GST_BUFFER_COPY_ALL, excess, G_MAXSIZE)))
                   .Leak();
      info->data = buffer;
    }
    // As the muxer counts them.
    frames_ += GST_BUFFER_DURATION_IS_VALID(buffer)
                   ? FramesIn(static_cast<GstClockTimeDiff>(buffer->duration))
                   : gst_buffer_get_size(buffer) / format_.bpf;
    return GST_PAD_PROBE_OK;
  }

 private:
  GstClockTime TimeOf(guint64 frames) const {
    return gst_util_uint64_scale_int_round(frames, GST_SECOND, format_.rate);
  }

  guint64 FramesIn(GstClockTimeDiff time) const {
    return gst_util_uint64_scale_round(time, format_.rate, GST_SECOND);
  }

  // Gives a buffer the time at which the track has arrived.
  Ref<GstBuffer> Stamp(Ref<GstBuffer> buffer) const {
    GST_BUFFER_PTS(buffer.get()) = gst_segment_position_from_running_time(
        &segment_, GST_FORMAT_TIME, start_ + TimeOf(frames_));
    GST_BUFFER_DTS(buffer.get()) = GST_CLOCK_TIME_NONE;
    GST_BUFFER_DURATION(buffer.get()) = TimeOf(gst_buffer_get_size(buffer.get()) / format_.bpf);
    return buffer;
  }

  // Each buffer passes OnBuffer, which counts it. They have a segment of their own, since a gap may
  // lie between two segments of the stream.
  void Fill(GstPad* pad, guint64 frames) const {
    GstSegment own = segment_;
    // The pad will add its offset again.
    gst_segment_offset_running_time(&own, GST_FORMAT_TIME, -gst_pad_get_offset(pad));
    GstSegment plain;
    gst_segment_init(&plain, GST_FORMAT_TIME);
    gst_pad_send_event(pad, gst_event_new_segment(&plain));
    while (frames > 0) {
      const guint64 count = std::min<guint64>(frames, format_.rate);
      std::vector<guint8> silence(count * format_.bpf);
      gst_audio_format_info_fill_silence(format_.finfo, silence.data(), silence.size());
      auto buffer = Stamp(Adopt(gst_buffer_new_memdup(silence.data(), silence.size())));
      if (gst_pad_chain(pad, buffer.Leak()) != GST_FLOW_OK) break;
      frames -= count;
    }
    gst_pad_send_event(pad, gst_event_new_segment(&own));
  }

  GstAudioInfo format_{};
  GstSegment segment_{};
  // Nothing unless this is raw audio that the muxer would give up on.
  std::optional<GstClockTimeDiff> tolerance_;
  // The running time of the first frame, and how many there have been.
  GstClockTime start_ = GST_CLOCK_TIME_NONE;
  guint64 frames_ = 0;
};

gboolean OnPadAdded(GSignalInvocationHint*, guint, const GValue* params, gpointer) {
  auto* pad = static_cast<GstPad*>(g_value_get_object(&params[1]));
  if (!GST_PAD_IS_SINK(pad) || !HasType(g_value_get_object(&params[0]), "GstBaseQTMux"))
    return TRUE;
  Probe::Add(pad, GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
             [track = std::make_shared<AudioTrack>()](GstPad* pad, GstPadProbeInfo* info) {
               if (EventOf(info) == nullptr) return track->OnBuffer(pad, info);
               track->OnEvent(pad, EventOf(info));
               return GST_PAD_PROBE_OK;
             });
  return TRUE;
}

}  // namespace

void MendRawAudioDrift() { HookSignal(GST_TYPE_ELEMENT, "pad-added", OnPadAdded); }

}  // namespace gstnode
