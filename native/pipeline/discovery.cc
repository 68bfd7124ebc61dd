#include <gst/pbutils/pbutils.h>

#include "core/mini_objects.h"
#include "core/value.h"
#include "modules.h"
#include "runtime/job.h"

namespace gstnode {
namespace {

struct Discovery {
  Ref<GstDiscovererInfo> info;
};

Napi::Value StreamToJs(Env& env, GstDiscovererStreamInfo* stream) {
  if (stream == nullptr) return env.js().Null();
  const auto caps = Adopt(gst_discoverer_stream_info_get_caps(stream));
  const Owned<gchar> codec(caps && gst_caps_is_fixed(caps.get())
                               ? gst_pb_utils_get_codec_description(caps.get())
                               : nullptr);
  std::vector<Napi::Value> children;
  if (GST_IS_DISCOVERER_CONTAINER_INFO(stream)) {
    const Owned<GList, gst_discoverer_stream_info_list_free> list(
        gst_discoverer_container_info_get_streams(GST_DISCOVERER_CONTAINER_INFO(stream)));
    for (const GList* item = list.get(); item != nullptr; item = item->next) {
      children.push_back(StreamToJs(env, GST_DISCOVERER_STREAM_INFO(item->data)));
    }
  } else if (const auto next = Adopt(gst_discoverer_stream_info_get_next(stream))) {
    children.push_back(StreamToJs(env, next.get()));
  }

  Record record(env);
  record.Set("type", gst_discoverer_stream_info_get_stream_type_nick(stream))
      .Set("caps", caps)
      .Set("codec", codec.get())
      .Set("tags", TagsToJs(env, gst_discoverer_stream_info_get_tags(stream)))
      .Set("children", children);
  if (GST_IS_DISCOVERER_AUDIO_INFO(stream)) {
    const auto* audio = GST_DISCOVERER_AUDIO_INFO(stream);
    record.Set("audio", Tuple(env, gst_discoverer_audio_info_get_sample_rate(audio),
                              gst_discoverer_audio_info_get_channels(audio)));
  }
  if (GST_IS_DISCOVERER_VIDEO_INFO(stream)) {
    const auto* video = GST_DISCOVERER_VIDEO_INFO(stream);
    record.Set("video", Tuple(env, gst_discoverer_video_info_get_width(video),
                              gst_discoverer_video_info_get_height(video),
                              gst_discoverer_video_info_get_framerate_num(video),
                              gst_discoverer_video_info_get_framerate_denom(video)));
  }
  return record.value();
}

Discovery Run(const std::string& uri, GstClockTime timeout) {
  gst_pb_utils_init();
  GError* raw_error = nullptr;
  const auto discoverer = Adopt(gst_discoverer_new(timeout, &raw_error));
  Discovery found;
  if (discoverer) {
    found.info = Adopt(gst_discoverer_discover_uri(discoverer.get(), uri.c_str(), &raw_error));
  }
  const OwnedError error(raw_error);
  const GstDiscovererResult result =
      found.info ? gst_discoverer_info_get_result(found.info.get()) : GST_DISCOVERER_ERROR;
  if (result == GST_DISCOVERER_TIMEOUT) throw Failure("timeout", "No answer came in time");
  // What is in a file is worth knowing even without the decoders for it.
  const bool is_described = result == GST_DISCOVERER_MISSING_PLUGINS &&
                            Adopt(gst_discoverer_info_get_stream_info(found.info.get()));
  if (result == GST_DISCOVERER_OK || is_described) return found;
  throw error ? Failure(*error) : Failure("stream/failed", "No stream was found");
}

}  // namespace

template <>
struct Convert<Discovery> {
  static Napi::Value ToJs(Env& env, const Discovery& found) {
    GstDiscovererInfo* info = found.info.get();
    // Deprecated in favour of tags by stream, but the only call that merges those of a whole file.
    G_GNUC_BEGIN_IGNORE_DEPRECATIONS
    const GstTagList* tags = gst_discoverer_info_get_tags(info);
    G_GNUC_END_IGNORE_DEPRECATIONS
    return Record(env)
        .Set("duration", Time{gst_discoverer_info_get_duration(info)})
        .Set("seekable", gst_discoverer_info_get_seekable(info) != FALSE)
        .Set("tags", TagsToJs(env, tags))
        .Set("chapters", TocToJs(env, gst_discoverer_info_get_toc(info)))
        .Set("root", StreamToJs(env, Adopt(gst_discoverer_info_get_stream_info(info)).get()))
        .value();
  }
};

namespace {

Id Discover(Env& env, const std::string& uri, Time timeout) {
  // The address of its own copy gives each discovery a lane to itself.
  const auto target = std::make_shared<std::string>(uri);
  return StartJob(env, {target.get(), Track::kOther},
                  [target, timeout] { return Run(*target, timeout.ns); });
}

}  // namespace

void ExportDiscovery(Exports& exports) { exports.Add<Discover>("discover"); }

}  // namespace gstnode
