// The plugin's entry point. gst-node opens the library itself, since GStreamer's scanner would warn
// of each build whose version of libavformat is not installed.
#include <gmodule.h>

#include "containers/av.h"
#include "containers/elements.h"

namespace gstnode::containers {
namespace {

// The minor versions in FFmpeg 4.4 and 5.1. Some earlier releases have the same major versions.
constexpr unsigned kOldestMinor = LIBAVFORMAT_VERSION_MAJOR == 58   ? 76
                                  : LIBAVFORMAT_VERSION_MAJOR == 59 ? 27
                                                                    : 0;

gboolean RegisterElements(GstPlugin* plugin) {
  const auto add = [plugin](const char* name, GType type) {
    return gst_element_register(plugin, name, GST_RANK_NONE, type) != FALSE;
  };
  return add("containersrc", SourceType()) && add("containertonemap", ToneMapType()) &&
         add("containerfilter", FilterType()) &&
         add("containersubtitleoverlay", SubtitleOverlayType()) &&
         add("containervideoenc", VideoEncoderType()) &&
         add("containeraudioenc", AudioEncoderType()) && add("containersink", SinkType());
}

}  // namespace
}  // namespace gstnode::containers

// Adds the elements to the registry. Gives null, or why this FFmpeg cannot be used.
extern "C" G_MODULE_EXPORT const char* gst_node_containers_register() {
  const unsigned version = avformat_version();
  // Electron's own FFmpeg has few formats, and is found before the system's.
  if (AV_VERSION_MAJOR(version) != LIBAVFORMAT_VERSION_MAJOR ||
      av_guess_format("mp4", nullptr, nullptr) == nullptr)
    return "the program has an FFmpeg of its own, which hides the system's";
  if (version < AV_VERSION_INT(LIBAVFORMAT_VERSION_MAJOR, gstnode::containers::kOldestMinor, 0))
    return "it needs FFmpeg 4.4, or 5.1 or later";
  const gboolean is_registered = gst_plugin_register_static(
      1, 20, "gst-node-containers", "Containers through libavformat",
      gstnode::containers::RegisterElements, "1", "MIT/X11", "gst-node", "gst-node", "gst-node");
  return is_registered != FALSE ? nullptr : "GStreamer refused its elements";
}
