// Steps a paused pipeline frame by frame.
#include <gst/base/base.h>

#include <cmath>

#include "graph/topology.h"
#include "modules.h"
#include "object/object.h"
#include "object/sender.h"
#include "state/shutdown.h"
#include "values/origin.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;

// Leading sinks step by frames. Following sinks then step by time to catch up.
struct Sinks {
  std::vector<Element> leading;
  std::vector<Element> following;
};

Sinks SinksOf(const Element& pipeline) {
  Sinks sinks;
  for (Element& element : ElementsWithin(pipeline.get())) {
    if (!GST_IS_BASE_SINK(element.get())) continue;
    const auto pad = Retain(GST_BASE_SINK_PAD(element.get()));
    // A sink can step only if its segment is in time format.
    if (!SegmentOn(pad.get())) continue;
    const bool is_video = Carries(pad, "video/") || Carries(pad, "image/");
    (is_video ? sinks.leading : sinks.following).push_back(std::move(element));
  }
  if (sinks.leading.empty()) std::swap(sinks.leading, sinks.following);
  return sinks;
}

bool Step(const Element& sink, GstFormat format, guint64 amount) {
  // A sink has no position to step from after EOS, or if its preroll was skipped.
  const GstBaseSink* base = GST_BASE_SINK(sink.get());
  if (base->eos != FALSE || base->playing_async != FALSE) return false;
  return gst_element_send_event(sink.get(), gst_event_new_step(format, amount, 1, TRUE, FALSE)) !=
         FALSE;
}

std::optional<gint64> PositionOf(const Element& sink) {
  gint64 position = -1;
  gst_element_query_position(sink.get(), GST_FORMAT_TIME, &position);
  return position >= 0 ? std::optional(position) : std::nullopt;
}

template <class Work>
Id StartStep(Env& env, const Element& pipeline, Work work) {
  return StartObjectJob(env, {pipeline.get(), Track::kState},
                        [pipeline, work, flight = std::make_shared<EventInFlight>(pipeline)] {
                          return work(SinksOf(pipeline));
                        });
}

// Gives whether any sink has a frame to step to.
Id StepFrame(Env& env, const Element& pipeline) {
  return StartStep(env, pipeline, [](const Sinks& sinks) {
    if (sinks.leading.empty()) throw Failure("state", "No sink has frames with times to step by");
    for (const Element& sink : sinks.leading) {
      // The sink's preroll is the only sign that a step is done.
      if (gst_base_sink_is_async_enabled(GST_BASE_SINK(sink.get())) == FALSE)
        throw Failure("state", NameOf(sink.get()) + " has async=false, and so cannot be stepped");
    }
    bool has_stepped = false;
    for (const Element& sink : sinks.leading) has_stepped |= Step(sink, GST_FORMAT_BUFFERS, 1);
    return has_stepped;
  });
}

// Steps the other sinks up to the video, or their queues would fill and block the video too.
Id CatchUp(Env& env, const Element& pipeline, double rate) {
  return StartStep(env, pipeline, [rate](const Sinks& sinks) {
    const auto target = sinks.leading.empty() ? std::nullopt : PositionOf(sinks.leading.front());
    for (const Element& sink : sinks.following) {
      const auto position = target ? PositionOf(sink) : std::nullopt;
      const double lag = position ? static_cast<double>(*target - *position) / rate : 0;
      if (lag >= 1) Step(sink, GST_FORMAT_TIME, static_cast<guint64>(std::llround(lag)));
    }
    return true;
  });
}

}  // namespace

void ExportStep(Exports& exports) { exports.Add<StepFrame>("stepFrame").Add<CatchUp>("catchUp"); }

}  // namespace gstnode
