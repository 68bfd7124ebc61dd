#include <gst/app/app.h>
#include <gst/pbutils/pbutils.h>

#include <algorithm>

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
      .Set("id", gst_discoverer_stream_info_get_stream_id(stream))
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
                              gst_discoverer_video_info_get_framerate_denom(video),
                              gst_discoverer_video_info_get_par_num(video),
                              gst_discoverer_video_info_get_par_denom(video)));
  }
  return record.value();
}

// GstAutoplugSelectResult, which has no public header.
constexpr gint kTry = 0;
constexpr gint kExpose = 1;
constexpr gint kSkip = 2;

// AAC at up to this rate may hold more than its header says, and decode to twice the rate.
constexpr gint kMaxRateOfHeAac = 24000;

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

// A decoder is slow to open, and some abort the process on a stream that they cannot handle.
gint SelectFactory(GstElement*, GstPad*, GstCaps* caps, GstElementFactory* factory, gpointer) {
  if (gst_element_factory_list_is_type(factory, GST_ELEMENT_FACTORY_TYPE_DECODER) == FALSE)
    return kTry;
  if (gst_caps_get_size(caps) > 0 && SaysAll(gst_caps_get_structure(caps, 0))) return kExpose;
  return g_str_equal(GST_OBJECT_NAME(factory), "libde265dec") ? kSkip : kTry;
}

// What is looked into: a URI, or with appsrc:// these bytes.
struct Target {
  std::string uri;
  Ref<GstBuffer> bytes;
  // Only the source's own thread uses it.
  gsize offset = 0;
};

void Feed(GstAppSrc* source, Target& target) {
  GstAppSrcCallbacks callbacks{};
  callbacks.need_data = [](GstAppSrc* source, guint wanted, gpointer data) {
    auto& target = *static_cast<Target*>(data);
    const gsize size = gst_buffer_get_size(target.bytes.get());
    if (target.offset >= size) return void(gst_app_src_end_of_stream(source));
    const gsize length = std::min<gsize>(wanted, size - target.offset);
    const gsize offset = std::exchange(target.offset, target.offset + length);
    GstBuffer* buffer =
        gst_buffer_copy_region(target.bytes.get(), GST_BUFFER_COPY_MEMORY, offset, length);
    GST_BUFFER_OFFSET(buffer) = offset;
    GST_BUFFER_OFFSET_END(buffer) = offset + length;
    gst_app_src_push_buffer(source, buffer);
  };
  callbacks.seek_data = [](GstAppSrc*, guint64 offset, gpointer data) -> gboolean {
    static_cast<Target*>(data)->offset = offset;
    return TRUE;
  };
  gst_app_src_set_stream_type(source, GST_APP_STREAM_TYPE_RANDOM_ACCESS);
  gst_app_src_set_size(source, static_cast<gint64>(gst_buffer_get_size(target.bytes.get())));
  gst_app_src_set_callbacks(source, &callbacks, &target, nullptr);
}

// The discoverer shows its uridecodebin only as the parent of its source.
void SetUpSource(GstDiscoverer*, GstElement* source, gpointer data) {
  auto& target = *static_cast<Target*>(data);
  if (const auto decoder = Adopt(gst_object_get_parent(GST_OBJECT(source))))
    g_signal_connect(decoder.get(), "autoplug-select", G_CALLBACK(SelectFactory), nullptr);
  if (target.bytes && GST_IS_APP_SRC(source)) Feed(GST_APP_SRC(source), target);
}

Discovery Run(Target& target, GstClockTime timeout) {
  gst_pb_utils_init();
  GError* raw_error = nullptr;
  const auto discoverer = Adopt(gst_discoverer_new(timeout, &raw_error));
  Discovery found;
  if (discoverer) {
    g_signal_connect(discoverer.get(), "source-setup", G_CALLBACK(SetUpSource), &target);
    found.info =
        Adopt(gst_discoverer_discover_uri(discoverer.get(), target.uri.c_str(), &raw_error));
  }
  const OwnedError error(raw_error);
  const GstDiscovererResult result =
      found.info ? gst_discoverer_info_get_result(found.info.get()) : GST_DISCOVERER_ERROR;
  if (result == GST_DISCOVERER_TIMEOUT) throw Failure("timeout", "No answer came in time");
  // What is in a file is worth knowing even without the decoders for it.
  const bool is_described = result == GST_DISCOVERER_MISSING_PLUGINS &&
                            Adopt(gst_discoverer_info_get_stream_info(found.info.get()));
  if (result == GST_DISCOVERER_OK || is_described) return found;
  // These name the format that nothing could read.
  const gchar** missing =
      result == GST_DISCOVERER_MISSING_PLUGINS
          ? gst_discoverer_info_get_missing_elements_installer_details(found.info.get())
          : nullptr;
  if (missing != nullptr && *missing != nullptr) throw Failure("core/missing-plugin", *missing);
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

Id Discover(Env& env, const std::string& uri, const std::optional<Bytes>& bytes, Time timeout) {
  const auto target = std::make_shared<Target>(Target{uri, {}});
  if (bytes) target->bytes = Adopt(gst_buffer_new_memdup(bytes->data, bytes->size));
  // Its address gives each discovery a lane to itself.
  return StartJob(env, {target.get(), Track::kOther},
                  [target, timeout] { return Run(*target, timeout.ns); });
}

}  // namespace

void ExportDiscovery(Exports& exports) { exports.Add<Discover>("discover"); }

}  // namespace gstnode
