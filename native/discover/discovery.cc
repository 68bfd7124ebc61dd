// Finds what an input holds, with a pipeline that has no sinks. GstDiscoverer cannot be aborted,
// misses events and errors at random, and takes any guess for the duration.
#include <gst/pbutils/pbutils.h>

#include <algorithm>
#include <atomic>

#include "discover/duration.h"
#include "discover/local_files.h"
#include "discover/plugging.h"
#include "discover/source.h"
#include "discover/streams.h"
#include "graph/topology.h"
#include "modules.h"
#include "object/object.h"
#include "runtime/job.h"
#include "values/mini_objects.h"
#include "values/value.h"
#include "workarounds/ogg_duration_seek.h"

namespace gstnode {
namespace {

// The input to discover: these bytes, or else the URI.
struct Target {
  std::string uri;
  Ref<GstBuffer> bytes;
  bool follows_playlists;
};

struct Discovery {
  Contents contents;
  Time duration;
  bool is_seekable = false;
  Ref<GstTagList> tags;
  Ref<GstToc> toc;
};

// The pipeline of one discovery. It has stopped, and closed its input, once this is destroyed.
class Inspection {
 public:
  Inspection(const Target& target, std::shared_ptr<Watch> watch);
  Inspection(const Inspection&) = delete;
  Inspection& operator=(const Inspection&) = delete;
  ~Inspection();

  Discovery Run();

 private:
  void OnElement(GstElement* element);
  void OnMessage(GstMessage* message);

  const std::shared_ptr<Watch> watch_;
  const std::shared_ptr<Headers> headers_ = std::make_shared<Headers>();
  const std::shared_ptr<std::atomic<bool>> could_seek_ = std::make_shared<std::atomic<bool>>(false);
  const Ref<GstElement> pipeline_ = Ref<GstElement>::Sink(gst_pipeline_new(nullptr));
  const Ref<GstBus> bus_ = Adopt(gst_element_get_bus(pipeline_.get()));
  Ref<GstElement> source_;
  std::atomic<bool> has_started_{false};
  const bool is_local_;
};

bool FollowsPlaylist(const Ref<GstElement>& element) { return HasClass(element, "Adaptive"); }

Inspection& InspectionOf(gpointer data) { return *static_cast<Inspection*>(data); }

Inspection::Inspection(const Target& target, std::shared_ptr<Watch> watch)
    : watch_(std::move(watch)),
      is_local_(gst_uri_has_protocol(target.uri.c_str(), "file") != FALSE) {
  const auto source =
      target.bytes ? SourceOfBytes(target.uri, target.bytes) : SourceOfFile(target.uri);
  const char* factory = source ? "decodebin" : "uridecodebin";
  const auto decoder = Ref<GstElement>::Sink(gst_element_factory_make(factory, nullptr));
  if (!decoder) throw Failure("core/missing-plugin", std::string(factory) + " is not installed");
  g_object_set(decoder.get(), "post-stream-topology", TRUE, nullptr);
  ChooseElements(decoder.get(), target.follows_playlists);
  gst_bin_add(GST_BIN(pipeline_.get()), decoder.get());
  if (source) {
    gst_bin_add(GST_BIN(pipeline_.get()), source.get());
    gst_element_link_pads_full(source.get(), "src", decoder.get(), "sink",
                               GST_PAD_LINK_CHECK_NOTHING);
    source_ = source;
  } else {
    const auto on_source = +[](GstElement*, GstElement* made, gpointer self) {
      InspectionOf(self).source_ = Retain(made);
    };
    g_object_set(decoder.get(), "uri", target.uri.c_str(), nullptr);
    g_signal_connect(decoder.get(), "source-setup", G_CALLBACK(on_source), this);
  }

  const auto on_pad =
      +[](GstElement*, GstPad* pad, gpointer self) { InspectionOf(self).watch_->AddOutput(pad); };
  const auto on_last_pad =
      +[](GstElement*, gpointer self) { InspectionOf(self).watch_->NoteAllOutputs(); };
  const auto on_element = +[](GstBin*, GstBin*, GstElement* element, gpointer self) {
    InspectionOf(self).OnElement(element);
  };
  const GstBusSyncHandler on_message = [](GstBus*, GstMessage* message, gpointer self) {
    InspectionOf(self).OnMessage(Adopt(message).get());
    return GST_BUS_DROP;
  };
  g_signal_connect(decoder.get(), "pad-added", G_CALLBACK(on_pad), this);
  g_signal_connect(decoder.get(), "no-more-pads", G_CALLBACK(on_last_pad), this);
  g_signal_connect(pipeline_.get(), "deep-element-added", G_CALLBACK(on_element), this);
  gst_bus_set_sync_handler(bus_.get(), on_message, this, nullptr);
}

Inspection::~Inspection() {
  watch_->Stop();
  gst_element_set_state(pipeline_.get(), GST_STATE_NULL);
  gst_bus_set_sync_handler(bus_.get(), nullptr, nullptr, nullptr);
  watch_->Clear();
}

void Inspection::OnElement(GstElement* element) {
  WatchHeaders(element, headers_);
  KeepFromSpinning(element);
  KeepOggFromSeeking(element, kSmallSize, could_seek_);
  if (!FollowsPlaylist(Retain(element))) return;
  // Only the outermost playlist of a local file may name other local files.
  const auto all = ElementsWithin(pipeline_.get());
  if (!is_local_ || std::count_if(all.begin(), all.end(), FollowsPlaylist) > 1)
    ForbidLocalFiles(element, bus_.get());
}

void Inspection::OnMessage(GstMessage* message) {
  watch_->NoteMessage(message);
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_STREAM_STATUS) AwaitPlugging(message, has_started_);
  if (IsRedirect(message)) RefuseReferences(pipeline_.get());
  // A local playlist's demuxer asks for a session before it fetches another from the network.
  const gchar* wanted = nullptr;
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_NEED_CONTEXT)
    gst_message_parse_context_type(message, &wanted);
  if (g_strcmp0(wanted, "gst.soup.session") != 0) return;
  for (auto at = Retain(message->src); at; at = Adopt(gst_object_get_parent(at.get()))) {
    if (FollowsPlaylist(Retain(GST_ELEMENT(at.get()))))
      ForbidLocalFiles(GST_ELEMENT(at.get()), bus_.get());
  }
}

// The input's global tags, plus any stream tags that they lack.
Ref<GstTagList> TagsOf(const Sightings& seen) {
  Ref<GstTagList> global;
  Ref<GstTagList> own;
  for (const Output& output : seen.outputs) {
    global = Adopt(gst_tag_list_merge(global.get(), output.global_tags.get(), GST_TAG_MERGE_KEEP));
    own = Adopt(gst_tag_list_merge(own.get(), output.own_tags.get(), GST_TAG_MERGE_APPEND));
  }
  return Adopt(gst_tag_list_merge(global.get(), own.get(), GST_TAG_MERGE_KEEP));
}

Failure FailureOf(const Sightings& seen) {
  if (!seen.failure) return {"timeout", "No answer came in time"};
  const std::string& code = seen.failure->code();
  const bool lacks_plugin = code == "core/missing-plugin" || code == "stream/codec-not-found";
  if (lacks_plugin && !seen.missing_plugin.empty())
    return {"core/missing-plugin", seen.missing_plugin};
  return *seen.failure;
}

Discovery Inspection::Run() {
  GstStateChangeReturn change = gst_element_set_state(pipeline_.get(), GST_STATE_PAUSED);
  has_started_ = true;
  if (change == GST_STATE_CHANGE_NO_PREROLL)
    change = gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING);
  const bool has_failed = change == GST_STATE_CHANGE_FAILURE;
  const Sightings seen = watch_->Await([has_failed](const Sightings& now) {
    return has_failed || now.is_failure_final || now.HasBegun();
  });
  if (has_failed && !seen.failure) throw Failure("core/state-change", "It could not be opened");
  // Even if the streams have begun, fail on a refused playlist, or on an error with no packets.
  if (!seen.HasBegun() || seen.is_refused || (seen.failure && seen.packets == 0))
    throw FailureOf(seen);

  Discovery found;
  found.contents = ContentsOf(seen);
  found.tags = TagsOf(seen);
  for (const Output& output : seen.outputs) {
    if (!found.toc) found.toc = output.toc;
  }
  found.duration = {TrueDuration(pipeline_.get(), source_.get(), *headers_, seen, *watch_)};
  found.is_seekable = *could_seek_ || IsSeekable(seen.outputs.front().pad.get(), GST_FORMAT_TIME);
  return found;
}

// Releasing the handle of a discovery's job aborts the discovery.
class Abort : public Resource {
 public:
  explicit Abort(std::shared_ptr<Watch> watch) : watch_(std::move(watch)) {}
  ~Abort() override { watch_->Stop(); }

  const char* Kind() const override { return "pipelines"; }

 private:
  std::shared_ptr<Watch> watch_;
};

}  // namespace

template <>
struct Convert<Stream> {
  static Napi::Value ToJs(Env& env, const Stream& stream) {
    const Owned<gchar> codec(stream.caps && gst_caps_is_fixed(stream.caps.get())
                                 ? gst_pb_utils_get_codec_description(stream.caps.get())
                                 : nullptr);
    return Record(env)
        .Set("id", stream.id)
        .Set("caps", stream.caps)
        .Set("parsed", stream.parsed)
        .Set("codec", codec.get())
        .Set("tags", TagsToJs(env, stream.tags.get()))
        .value();
  }
};

template <>
struct Convert<Discovery> {
  static Napi::Value ToJs(Env& env, const Discovery& found) {
    return Record(env)
        .Set("container", found.contents.container)
        .Set("duration", found.duration)
        .Set("seekable", found.is_seekable)
        .Set("tags", TagsToJs(env, found.tags.get()))
        .Set("chapters", TocToJs(env, found.toc.get()))
        .Set("streams", found.contents.streams)
        .value();
  }
};

namespace {

Id Discover(Env& env, const std::string& uri, const std::optional<Bytes>& bytes,
            bool follows_playlists, Time timeout) {
  Target target{uri, {}, follows_playlists};
  if (bytes) target.bytes = Adopt(gst_buffer_new_memdup(bytes->data, bytes->size));
  const auto watch = std::make_shared<Watch>(std::chrono::nanoseconds(timeout.ns));
  // Its address gives each discovery a lane to itself.
  const Id job = StartJob(env, {watch.get(), Track::kOther}, [target, watch] {
    gst_pb_utils_init();
    return Inspection(target, watch).Run();
  });
  return env.handles().Add(job, std::make_unique<Abort>(watch));
}

}  // namespace

void ExportDiscovery(Exports& exports) { exports.Add<Discover>("discover"); }

}  // namespace gstnode
