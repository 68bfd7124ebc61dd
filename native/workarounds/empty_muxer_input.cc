#include "workarounds/empty_muxer_input.h"

#include <string_view>

#include "object/object.h"
#include "runtime/probe.h"

namespace gstnode {
namespace {

using namespace std::string_view_literals;

// These formats need no headers. The first that the pad accepts is used.
constexpr const char* kFormats =
    "audio/mpeg,mpegversion=1,layer=3,rate=44100,channels=2,parsed=true;"
    "video/mpeg,mpegversion=4,systemstream=false,width=16,height=16,framerate=1/1,parsed=true;"
    "audio/x-opus,channel-mapping-family=0,rate=48000,channels=1;"
    "video/x-vp8,width=16,height=16,framerate=1/1;"
    "text/x-raw,format=utf8";

// oggmux needs a packet after the headers. This is a mono Opus stream with one packet of silence.
constexpr std::string_view kOggPackets[] = {"OpusHead\1\1\0\0\x80\xbb\0\0\0\0\0"sv,
                                            "OpusTags\0\0\0\0\0\0\0\0"sv, "\xf8\xff\xfe"sv};

bool NeedsFormat(GstElement* muxer) {
  return HasType(muxer, "GstBaseQTMux") || HasType(muxer, "GstAviMux") ||
         HasType(muxer, "GstBaseTsMux") ||
         (HasType(muxer, "GstMatroskaMux") && HasType(muxer, "GstAggregator"));
}

void SendFormat(GstPad* pad) {
  const auto formats = Adopt(gst_caps_from_string(kFormats));
  for (guint at = 0; at < gst_caps_get_size(formats.get()); ++at) {
    const auto caps = Adopt(gst_caps_copy_nth(formats.get(), at));
    if (gst_pad_query_accept_caps(pad, caps.get()) == FALSE) continue;
    gst_pad_send_event(pad, gst_event_new_caps(caps.get()));
    return;
  }
}

gboolean ForgetSegment(GstPad*, GstEvent** event, gpointer) {
  if (GST_EVENT_TYPE(*event) == GST_EVENT_SEGMENT) gst_clear_event(event);
  return TRUE;
}

void BeginEmptyStream(GstPad* pad, bool is_ogg) {
  if (!Adopt(gst_pad_get_sticky_event(pad, GST_EVENT_STREAM_START, 0)))
    gst_pad_send_event(pad, gst_event_new_stream_start("empty"));
  // Caps may not come after a segment.
  gst_pad_sticky_events_foreach(pad, ForgetSegment, nullptr);
  if (!is_ogg) SendFormat(pad);
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  gst_pad_send_event(pad, gst_event_new_segment(&segment));
  if (!is_ogg) return;
  for (const std::string_view packet : kOggPackets) {
    GstBuffer* buffer = gst_buffer_new_memdup(packet.data(), packet.size());
    GST_BUFFER_PTS(buffer) = 0;
    gst_pad_chain(pad, buffer);
  }
}

gboolean OnPadAdded(GSignalInvocationHint*, guint, const GValue* params, gpointer) {
  auto* element = static_cast<GstElement*>(g_value_get_object(&params[0]));
  auto* pad = static_cast<GstPad*>(g_value_get_object(&params[1]));
  if (!GST_PAD_IS_SINK(pad)) return TRUE;
  const bool is_ogg = HasType(element, "GstOggMux");
  if (!is_ogg && !NeedsFormat(element)) return TRUE;
  Probe::Add(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
             [is_ogg](GstPad* pad, GstPadProbeInfo* info) {
               if (EventOf(info)->type == GST_EVENT_EOS && gst_pad_has_current_caps(pad) == FALSE)
                 BeginEmptyStream(pad, is_ogg);
               return GST_PAD_PROBE_OK;
             });
  return TRUE;
}

}  // namespace

void FillEmptyMuxerInputs() { HookSignal(GST_TYPE_ELEMENT, "pad-added", OnPadAdded); }

}  // namespace gstnode
