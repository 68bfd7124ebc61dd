// Queries a pipeline's position and duration.
#include <algorithm>
#include <string_view>

#include "graph/topology.h"
#include "modules.h"
#include "object/object.h"
#include "object/object_call.h"
#include "object/sender.h"
#include "state/encoding_section.h"
#include "values/origin.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;
using Pad = Ref<GstPad>;

// A WAV that was written to a pipe claims at least this many bytes.
constexpr gint64 kOpenEndedWavSize = 0x7FFF0000;

// Returns -1 (GST_CLOCK_TIME_NONE) if the query is not answered.
template <class Target>
gint64 Ask(gboolean (*query)(Target*, GstFormat, gint64*), const Ref<Target>& target,
           GstFormat format = GST_FORMAT_TIME) {
  gint64 answer = -1;
  return query(target.get(), format, &answer) != FALSE ? std::max<gint64>(answer, -1) : -1;
}

bool IsFragmentedMp4(const Pad& output) {
  for (guint i = 0;; ++i) {
    const auto event = Adopt(gst_pad_get_sticky_event(output.get(), GST_EVENT_TAG, i));
    if (!event) return false;
    GstTagList* tags = nullptr;
    gst_event_parse_tag(event.get(), &tags);
    const gchar* format = nullptr;
    gst_tag_list_peek_string_index(tags, GST_TAG_CONTAINER_FORMAT, 0, &format);
    if (g_strcmp0(format, "ISO fMP4") == 0) return true;
  }
}

// Some demuxers answer with how far they have read, or with nonsense, rather than not at all.
bool GuessesDuration(const Element& element) {
  const std::string_view type = G_OBJECT_TYPE_NAME(element.get());
  const bool is_matroska = type == "GstMatroskaDemux";
  if (!is_matroska && type != "GstQTDemux" && type != "GstTSDemux" && type != "GstWavParse")
    return false;
  const auto inputs = SinkPadsOf(element);
  const auto outputs = SrcPadsOf(element);
  if (inputs.empty() || outputs.empty()) return false;
  const Pad& output = outputs.front();
  // Upstream (a playlist or the application) knows the duration, and the demuxer passes it on.
  if (Ask(gst_pad_peer_query_duration, inputs.front()) > 0) return false;
  const bool has_read_all = GST_PAD_IS_EOS(output.get());
  if (is_matroska) {
    const auto segment = SegmentOn(output.get());
    return !has_read_all && segment && !GST_CLOCK_TIME_IS_VALID(segment->duration);
  }
  if (Ask(gst_pad_peer_query_duration, inputs.front(), GST_FORMAT_BYTES) > 0) return false;
  if (type == "GstQTDemux") return !has_read_all && IsFragmentedMp4(output);
  return type == "GstTSDemux" ||
         Ask(gst_pad_query_duration, output, GST_FORMAT_BYTES) >= kOpenEndedWavSize;
}

Time DurationOf(const Element& pipeline) {
  const gint64 duration = Ask(gst_element_query_duration, pipeline);
  if (duration < 0) return {};
  const auto elements = ElementsWithin(pipeline.get());
  if (std::any_of(elements.begin(), elements.end(), GuessesDuration)) return {};
  return {static_cast<GstClockTime>(duration)};
}

Time PositionOf(const Element& pipeline) {
  return {static_cast<GstClockTime>(Ask(gst_element_query_position, pipeline))};
}

// A muxer counts the time of its own output, which after a trim is not that of the stream.
Time ProgressOf(const Element& pipeline) {
  const EncodingSection section(pipeline);
  // Audio runs far ahead of a slow video encoder, so use the stream that is furthest behind.
  gint64 behind = G_MAXINT64;
  gint64 ahead = -1;
  for (const auto& input : section.inputs()) {
    const gint64 reached = Ask(gst_pad_query_position, input.src);
    ahead = std::max(ahead, reached);
    if (reached >= 0 && !GST_PAD_IS_EOS(input.src.get())) behind = std::min(behind, reached);
  }
  const gint64 position = std::min(behind, ahead);
  return position >= 0 ? Time{static_cast<GstClockTime>(position)} : PositionOf(pipeline);
}

// Returns undefined if a streaming thread blocks the query.
template <Time (*Query)(const Element&)>
Napi::Value ReadTime(Env& env, const Element& element) {
  static char topic = 0;
  const auto time = TryRead(env, element.get(), &topic, [element] { return Query(element); });
  return time ? ToJs(env, *time) : env.js().Undefined();
}

// The position and the duration. The last report of a run has to come before its stop.
Id QueryProgress(Env& env, const Element& element, bool is_last) {
  const Lane lane =
      is_last ? Lane{element.get(), Track::kState} : Lane{element.get(), Track::kReads};
  return StartObjectJob(env, lane, [element] {
    return std::vector{ProgressOf(element), DurationOf(element)};
  });
}

}  // namespace

void ExportPosition(Exports& exports) {
  exports.Add<QueryProgress>("queryProgress")
      .Add<ReadTime<PositionOf>>("positionOf")
      .Add<ReadTime<DurationOf>>("durationOf");
}

}  // namespace gstnode
