// Each source has a demuxer to itself. So no track waits for another, and there are no pads that
// come and go, no queues between tracks and no seeks from downstream.
#include <gst/base/gstbasesrc.h>

#include "containers/describe.h"
#include "containers/elements.h"
#include "containers/raw_video.h"
#include "containers/track.h"
#include "runtime/subtype.h"

namespace gstnode::containers {
namespace {

struct SourceState {
  SettingsAndResult properties;
  std::atomic<bool> is_stopping = false;
  // Only the streaming thread uses the rest.
  std::unique_ptr<Track> track;
  Ref<GstCaps> caps;
  bool takes_video_meta = false;
};

using Source = Subtype<GstBaseSrc, SourceState>;

// Null for a query `mode`, which only sets `result`.
std::unique_ptr<Track> OpenTrack(const Input& input, Record& result) {
  const std::string mode = input.settings.Text("mode");
  const std::string type = input.settings.Text("type");
  if (mode == "decode") return type == "video" ? DecodeVideo(input) : DecodeAudio(input);
  if (mode == "copy" && type == "subtitles") return CopySubtitles(input);
  if (mode == "copy") return type == "video" ? CopyVideo(input) : CopyAudio(input);
  result = mode == "measure"      ? MeasureDuration(input)
           : mode == "frame-step" ? MeasureFrameStep(input)
           : mode == "key-frame"  ? FindKeyFrame(input)
                                  : Describe(input);
  return nullptr;
}

GstFlowReturn CreateBuffer(GstBaseSrc* source, GstBuffer** buffer) {
  SourceState& state = Source::Of(source);
  // Installs our log callback before FFmpeg can log anything.
  const Complaints complaints;
  Record result;
  // Opening can wait for the network, so it is done here and not in a change of state.
  if (!state.track) {
    state.track =
        OpenTrack({GST_ELEMENT(source), state.properties.settings(), &state.is_stopping}, result);
  }
  Output output = state.track ? state.track->Next() : Output();
  if (!output.buffer) {
    if (state.track) {
      result.SetTime("time", state.track->End());
      result.SetList("streams", DescribeLateStreams(state.track->demuxer().container()));
    }
    state.properties.SetResult(source, result);
    state.track.reset();
    return GST_FLOW_EOS;
  }
  if (output.caps.get() != state.caps.get()) {
    state.caps = output.caps;
    state.takes_video_meta = false;
    if (gst_base_src_set_caps(source, output.caps.get()) == FALSE ||
        gst_base_src_negotiate(source) == FALSE)
      return state.is_stopping ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
  }
  if (!state.takes_video_meta) UseUsualLayout(output);
  *buffer = output.buffer.Leak();
  return GST_FLOW_OK;
}

void InitSourceClass(gpointer type_class, gpointer) {
  Source::InitClass(type_class);
  SettingsAndResult::Install<Source>(type_class);
  InstallInputSignals(G_TYPE_FROM_CLASS(type_class));
  AddPadTemplate(type_class, "src", GST_PAD_SRC);
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(type_class), "Container source",
                                        "Source/File", "Reads one track through libavformat",
                                        "gst-node");
  auto* base = GST_BASE_SRC_CLASS(type_class);
  base->create = [](GstBaseSrc* source, guint64, guint, GstBuffer** buffer) {
    return Guarded(GST_ELEMENT(source), [&] { return CreateBuffer(source, buffer); });
  };
  // The track decides the caps, and brings its own memory.
  base->negotiate = [](GstBaseSrc*) -> gboolean { return TRUE; };
  base->decide_allocation = [](GstBaseSrc* source, GstQuery* query) -> gboolean {
    Source::Of(source).takes_video_meta =
        gst_query_find_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr) != FALSE;
    while (gst_query_get_n_allocation_pools(query) > 0)
      gst_query_remove_nth_allocation_pool(query, 0);
    return TRUE;
  };
  // The base class seeks once as it starts. The source accepts no other seek.
  base->do_seek = [](GstBaseSrc* source, GstSegment* segment) -> gboolean {
    const Time start = Source::Of(source).properties.settings().Number("start");
    segment->start = segment->time = segment->position = std::max<Time>(start, 0);
    return TRUE;
  };
  base->unlock = [](GstBaseSrc* source) -> gboolean {
    Source::Of(source).is_stopping = true;
    return TRUE;
  };
  base->unlock_stop = [](GstBaseSrc* source) -> gboolean {
    Source::Of(source).is_stopping = false;
    return TRUE;
  };
  base->stop = [](GstBaseSrc* source) -> gboolean {
    Source::Of(source).track.reset();
    Source::Of(source).caps = {};
    return TRUE;
  };
}

void InitSource(GTypeInstance* instance, gpointer type_class) {
  Source::Init(instance, type_class);
  gst_base_src_set_format(GST_BASE_SRC(instance), GST_FORMAT_TIME);
  gst_base_src_set_automatic_eos(GST_BASE_SRC(instance), FALSE);
}

}  // namespace

GType SourceType() {
  static const GType type = Source::Register(GST_TYPE_BASE_SRC, "GstNodeContainerSrc",
                                             InitSourceClass, nullptr, InitSource);
  return type;
}

}  // namespace gstnode::containers
