// The plugin's entry point. gst-node opens the library itself, since GStreamer's scanner would warn
// of each build whose version of libavformat is not installed.
#include <gmodule.h>
#include <gst/gst.h>

extern "C" {
#include <libavformat/avformat.h>
}

// Adds the elements to the registry. Gives null, or why this FFmpeg cannot be used.
extern "C" G_MODULE_EXPORT const char* gst_node_containers_register() {
  const unsigned version = avformat_version();
  if (AV_VERSION_MAJOR(version) != LIBAVFORMAT_VERSION_MAJOR || av_guess_format("mp4", nullptr, nullptr) == nullptr)
    return "the program has an FFmpeg of its own, which hides the system's";
  return nullptr;
}
