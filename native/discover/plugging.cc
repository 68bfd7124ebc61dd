#include "discover/plugging.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "graph/topology.h"
#include "object/object.h"
#include "runtime/probe.h"
#include "runtime/thread.h"

namespace gstnode {
namespace {

// GstAutoplugSelectResult, which has no public header.
constexpr gint kTry = 0;
constexpr gint kExpose = 1;
constexpr gint kSkip = 2;

// AAC at up to this rate may hold more than its header says, and decode to twice the rate.
constexpr gint kMaxRateOfHeAac = 24000;

// There is no signal for a stream lock being released, and the wait must also end at a stop.
constexpr std::chrono::microseconds kPluggingPoll{50};

constexpr std::array<std::string_view, 6> kPlaylistTypes{
    "application/x-hls", "application/dash+xml", "application/vnd.ms-sstr+xml",
    "application/sdp",   "application/smil",     "text/uri-list"};

bool SaysAll(const GstStructure* format) {
  const auto number = [format](const char* field) {
    gint value = 0;
    gst_structure_get_int(format, field, &value);
    return value;
  };
  if (number("width") > 0 && number("height") > 0) return true;
  const bool may_be_he_aac = number("mpegversion") > 1 && number("rate") <= kMaxRateOfHeAac;
  return number("rate") > 0 && number("channels") > 0 && !may_be_he_aac;
}

// Only a decoder can tell how long the blocks of a compressed WAV are.
bool ComesFromWav(GstPad* pad) {
  const auto target =
      Adopt(GST_IS_GHOST_PAD(pad) ? gst_ghost_pad_get_target(GST_GHOST_PAD(pad)) : nullptr);
  const auto element = Adopt(target ? gst_pad_get_parent_element(target.get()) : nullptr);
  return element && HasType(element.get(), "GstWavParse");
}

bool HasFactoryClass(GstElementFactory* factory, const char* name) {
  const gchar* classes = gst_element_factory_get_metadata(factory, GST_ELEMENT_METADATA_KLASS);
  return classes != nullptr && std::string_view(classes).find(name) != std::string_view::npos;
}

bool IsFfmpegDemuxer(GstElementFactory* factory) {
  return factory != nullptr && g_str_has_prefix(GST_OBJECT_NAME(factory), "avdemux_") != FALSE;
}

// In GStreamer 1.22 and 1.28 alike, these crash or can never be stopped if data is pushed to them.
bool MustPull(GstElementFactory* factory) {
  return IsFfmpegDemuxer(factory) || g_str_equal(GST_OBJECT_NAME(factory), "mxfdemux");
}

// Until late in 1.24, gst-libav tells FFmpeg of the end of the input with a read of no bytes
// (gstavprotocol.c), which FFmpeg 5 tries again for ever.
bool SpinsAtEnd(GstElementFactory* factory) {
  guint major = 0;
  guint minor = 0;
  guint rest = 0;
  gst_version(&major, &minor, &rest, &rest);
  return IsFfmpegDemuxer(factory) && minor < 26;
}

bool CanPull(GstPad* pad) {
  const auto query = Adopt(gst_query_new_scheduling());
  return gst_pad_query(pad, query.get()) != FALSE &&
         gst_query_has_scheduling_mode_with_flags(query.get(), GST_PAD_MODE_PULL,
                                                  GST_SCHEDULING_FLAG_SEEKABLE) != FALSE;
}

gint SelectFactory(GstElement* bin, GstPad* pad, GstCaps* caps, GstElementFactory* factory,
                   gpointer) {
  if (MustPull(factory) && !CanPull(pad)) {
    GST_ELEMENT_ERROR(bin, STREAM, DEMUX,
                      ("GStreamer can read this format only from a file or from bytes"), (nullptr));
    return kSkip;
  }
  // A decoder is slow to open, and some abort the process on a stream that they cannot handle.
  if (gst_element_factory_list_is_type(factory, GST_ELEMENT_FACTORY_TYPE_DECODER) == FALSE)
    return kTry;
  if (gst_caps_get_size(caps) > 0 && SaysAll(gst_caps_get_structure(caps, 0)) && !ComesFromWav(pad))
    return kExpose;
  return g_str_equal(GST_OBJECT_NAME(factory), "libde265dec") ? kSkip : kTry;
}

// The class of the element also catches kinds of playlist that are not known here by name.
gint SelectWithoutFetching(GstElement* bin, GstPad* pad, GstCaps* caps, GstElementFactory* factory,
                           gpointer) {
  const bool fetches = HasFactoryClass(factory, "Adaptive") ||
                       (HasFactoryClass(factory, "Demux") && HasFactoryClass(factory, "Network"));
  if (!fetches) return SelectFactory(bin, pad, caps, factory, nullptr);
  RefuseReferences(bin);
  return kSkip;
}

// The type tells a playlist even if no element is installed that could follow it.
gboolean ContinueUnlessPlaylist(GstElement* bin, GstPad*, GstCaps* caps, gpointer) {
  if (gst_caps_get_size(caps) == 0) return TRUE;
  const std::string_view type = gst_structure_get_name(gst_caps_get_structure(caps, 0));
  if (std::count(kPlaylistTypes.begin(), kPlaylistTypes.end(), type) == 0) return TRUE;
  RefuseReferences(bin);
  return FALSE;
}

bool IsStreaming(const Ref<GstPad>& pad) {
  if (GST_PAD_STREAM_TRYLOCK(pad.get()) == FALSE) return true;
  GST_PAD_STREAM_UNLOCK(pad.get());
  return false;
}

bool IsPulling(GstPad* pad) {
  GST_OBJECT_LOCK(pad);
  const bool is_pulling = GST_PAD_MODE(pad) == GST_PAD_MODE_PULL && !GST_PAD_IS_FLUSHING(pad);
  GST_OBJECT_UNLOCK(pad);
  return is_pulling;
}

}  // namespace

void ChooseElements(GstElement* decodebin, bool follows_playlists) {
  g_signal_connect(decodebin, "autoplug-select",
                   G_CALLBACK(follows_playlists ? SelectFactory : SelectWithoutFetching), nullptr);
  if (!follows_playlists)
    g_signal_connect(decodebin, "autoplug-continue", G_CALLBACK(ContinueUnlessPlaylist), nullptr);
}

void KeepFromSpinning(GstElement* element) {
  if (!SpinsAtEnd(gst_element_get_factory(element))) return;
  const auto input = Adopt(gst_element_get_static_pad(element, "sink"));
  Probe::Add(input.get(), GST_PAD_PROBE_TYPE_PULL | GST_PAD_PROBE_TYPE_BLOCK,
             [](GstPad* pad, GstPadProbeInfo* info) {
               gint64 size = -1;
               gst_pad_peer_query_duration(pad, GST_FORMAT_BYTES, &size);
               if (size < 0 || info->offset < static_cast<guint64>(size)) return GST_PAD_PROBE_PASS;
               GST_PAD_PROBE_INFO_FLOW_RETURN(info) = GST_FLOW_ERROR;
               return GST_PAD_PROBE_HANDLED;
             });
}

bool IsRedirect(GstMessage* message) {
  return GST_MESSAGE_TYPE(message) == GST_MESSAGE_ELEMENT &&
         gst_message_has_name(message, "redirect") != FALSE;
}

void RefuseReferences(GstElement* element) {
  GST_ELEMENT_ERROR(element, STREAM, WRONG_TYPE,
                    ("The input only refers to other resources. A playlist is followed only from "
                     "a URL, or from a path that ends in .m3u8 or .mpd"),
                    (nullptr));
}

void AwaitPlugging(GstMessage* status, const std::atomic<bool>& has_started) {
  GstStreamStatusType type{};
  gst_message_parse_stream_status(status, &type, nullptr);
  if (type != GST_STREAM_STATUS_TYPE_ENTER || !GST_IS_PAD(GST_MESSAGE_SRC(status))) return;
  GstPad* pad = GST_PAD(GST_MESSAGE_SRC(status));
  if (!GST_PAD_IS_SINK(pad)) return;
  // The thread of the element before this one does the plugging, and holds its stream lock for it.
  const auto peer = Adopt(gst_pad_get_peer(pad));
  const auto before = Adopt(peer ? gst_pad_get_parent_element(peer.get()) : nullptr);
  const auto inputs = before ? SinkPadsOf(before) : std::vector<Ref<GstPad>>();
  while (IsPulling(pad) && (!has_started || std::any_of(inputs.begin(), inputs.end(), IsStreaming)))
    Nap(kPluggingPoll);
}

}  // namespace gstnode
