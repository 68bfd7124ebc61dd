#include "discover/headers.h"

#include <algorithm>
#include <cstring>
#include <string>
#include <string_view>

#include "runtime/probe.h"

namespace gstnode {
namespace {

// Covers a box's name and the part of it that is read here. This much is kept between buffers.
constexpr std::size_t kOverlap = 36;

// The bytes after the first box called `name`. A false match in media data only causes the file to
// be measured needlessly.
std::string_view BodyOf(std::string_view bytes, std::string_view name) {
  const std::size_t at = bytes.find(name);
  return at == std::string_view::npos ? std::string_view() : bytes.substr(at + name.size());
}

bool HasTotal(std::string_view mehd) {
  if (mehd.size() < 12) return false;
  return mehd.substr(4, mehd[0] == 0 ? 4 : 8).find_first_not_of('\0') != std::string_view::npos;
}

// An index of one fragment is followed by others, which have yet to be read.
bool ListsSeveral(std::string_view sidx) {
  if (sidx.size() < 32) return false;
  guint16 count = 0;
  std::memcpy(&count, sidx.data() + (sidx[0] == 0 ? 22 : 30), sizeof count);
  return GUINT16_FROM_BE(count) > 1;
}

void WatchMp4(GstElement* element, const std::shared_ptr<Headers>& headers) {
  const auto input = Adopt(gst_element_get_static_pad(element, "sink"));
  const auto look = [element, headers, bytes = std::string()](GstPad*,
                                                              GstPadProbeInfo* info) mutable {
    GST_OBJECT_LOCK(element);
    const bool has_streams = element->numsrcpads > 0;
    GST_OBJECT_UNLOCK(element);
    if (has_streams) return GST_PAD_PROBE_REMOVE;
    ForEachBuffer(info, [&](GstBuffer* buffer) {
      const std::size_t kept = bytes.size();
      bytes.resize(kept + gst_buffer_get_size(buffer));
      gst_buffer_extract(buffer, 0, bytes.data() + kept, bytes.size() - kept);
    });
    if (!BodyOf(bytes, "mvex").empty()) headers->are_open_ended = true;
    if (headers->are_open_ended &&
        (HasTotal(BodyOf(bytes, "mehd")) || ListsSeveral(BodyOf(bytes, "sidx"))))
      headers->have_total = true;
    // Pulled buffers hold whole boxes, and are not contiguous with the previous buffer.
    if ((info->type & GST_PAD_PROBE_TYPE_PULL) != 0) bytes.clear();
    bytes.erase(0, bytes.size() - std::min(bytes.size(), kOverlap));
    return GST_PAD_PROBE_OK;
  };
  Probe::Add(input.get(), kProbeBuffers, look);
}

// The demuxer adds its pads as it reads the list of tracks, before it has seen any cluster.
void WatchMatroska(GstElement* element, const std::shared_ptr<Headers>& headers) {
  const auto on_pad = +[](GstElement*, GstPad* pad, gpointer data) {
    gint64 duration = -1;
    Headers& seen = UserData<Headers>::Get(data);
    if (gst_pad_query_duration(pad, GST_FORMAT_TIME, &duration) != FALSE && duration > 0) {
      seen.duration = static_cast<GstClockTime>(duration);
    } else {
      seen.are_open_ended = true;
    }
  };
  g_signal_connect_data(
      element, "pad-added", G_CALLBACK(on_pad), UserData<Headers>::New(headers),
      [](gpointer data, GClosure*) { UserData<Headers>::Destroy(data); }, GConnectFlags{});
}

}  // namespace

void WatchHeaders(GstElement* element, const std::shared_ptr<Headers>& headers) {
  const std::string_view type = G_OBJECT_TYPE_NAME(element);
  if (type == "GstQTDemux") WatchMp4(element, headers);
  if (type == "GstMatroskaDemux") WatchMatroska(element, headers);
}

}  // namespace gstnode
