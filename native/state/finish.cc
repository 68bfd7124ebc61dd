// Sends EOS to every stream in a pipeline, without waiting for inputs that have not started.
#include <gst/base/base.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "graph/topology.h"
#include "modules.h"
#include "object/object.h"
#include "object/sender.h"
#include "state/encoding_section.h"
#include "state/eos.h"
#include "state/shutdown.h"
#include "state/unlinked_sinks.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;

bool HasOutput(const Element& element) {
  const auto pads = SrcPadsOf(element);
  return std::any_of(pads.begin(), pads.end(), [](const auto& pad) {
    return GST_PAD_MODE(pad.get()) == GST_PAD_MODE_PULL || HasSegment(pad);
  });
}

// An appsrc may have buffers queued before it has any output.
bool HasBegun(const Element& element) {
  return GST_IS_APP_SRC(element.get()) ? GST_STATE_TARGET(element.get()) >= GST_STATE_PAUSED
                                       : HasOutput(element);
}

// An element such as playbin has no pads of its own, so check its children.
bool HasBegunWithin(const Element& element) {
  const auto inner = ElementsWithin(element.get());
  return std::any_of(inner.begin(), inner.end(), HasBegun);
}

// True for, say, a decodebin that has not found a stream yet.
bool AwaitsFirstLink(const Element& part) {
  const auto pads = SrcPadsOf(part);
  return HasSometimesPads(part.get()) && !IsSink(part) &&
         std::none_of(pads.begin(), pads.end(),
                      [](const auto& pad) { return static_cast<bool>(LinkedPad(pad)); });
}

// A demuxer that has had some data may expose a stream only at EOS, and that stream must then be
// linked and played. Sends that EOS, and returns whether there is such a demuxer.
bool EndDemuxersWithoutLinks(const std::vector<Element>& parts, const EosSender& sender) {
  const ElementSet begun = DownstreamOf(parts, HasBegun, IsClosedValve);
  const ElementSet inputs = UpstreamOf(
      parts, [&](const Element& part) { return begun.Has(part) && AwaitsFirstLink(part); });
  for (const Element& part : inputs) sender.SendIfSource(part);
  return inputs.begin() != inputs.end();
}

// An input that has not started would hold back its EOS, or fail for lack of data. So the EOS is
// sent where that input meets a running stream, an encoder, a muxer or a sink. Returns false if a
// demuxer has to expose its streams first.
bool EndStreams(const Element& pipeline, const EosSender& sender, bool is_looping) {
  const auto parts = PartsOf(pipeline);
  if (!is_looping && EndDemuxersWithoutLinks(parts, sender)) return false;
  CountSinks(pipeline.get(), SinkCount::kEnd);
  if (IsPlainBin(pipeline.get()) ? std::none_of(parts.begin(), parts.end(), IsSink)
                                 : !HasBegunWithin(pipeline)) {
    gst_element_post_message(pipeline.get(), gst_message_new_eos(GST_OBJECT(pipeline.get())));
    return true;
  }
  const EncodingSection section(pipeline);
  // The sources of a loop would treat an EOS as the end of one iteration.
  const auto is_first = [&](const Element& part) {
    return IsSink(part) || section.Has(part) || (!is_looping && HasBegun(part));
  };
  const ElementSet ending = DownstreamOf(parts, is_first, IsClosedValve);
  // A decodebin with no data keeps the pipeline from playing, and so its sinks from taking an EOS.
  for (const Element& part : parts) {
    const bool is_changing = GST_STATE_RETURN(part.get()) == GST_STATE_CHANGE_ASYNC;
    if (is_changing && !is_looping && !ending.Has(part)) StopEarly(part.get());
  }
  sender.SendToInputs(ending);
  for (const Element& part : ending) {
    if (IsClosedValve(part)) {
      if (const auto next = LinkedPad(SrcPadsOf(part).at(0))) sender.SendToInput(next);
    } else if (!is_looping) {
      sender.SendIfSource(part);
    } else if (SinkPadsOf(part).empty()) {
      for (const Element& inner : ElementsWithin(part.get())) {
        if (GST_IS_BASE_SINK(inner.get()))
          sender.SendToInput(Retain(GST_BASE_SINK_PAD(inner.get())));
      }
    }
  }
  return true;
}

Id Finish(Env& env, const Element& pipeline, bool is_looping) {
  const auto sender = std::make_shared<std::optional<EosSender>>(std::in_place, env, pipeline);
  return StartObjectJob(env, {pipeline.get(), Track::kEvents}, [pipeline, is_looping, sender] {
    // Destroy the sender before JS gets the result, or an immediate stop would wait for it.
    return EndStreams(pipeline, *std::exchange(*sender, std::nullopt), is_looping);
  });
}

}  // namespace

void ExportFinish(Exports& exports) { exports.Add<Finish>("finish"); }

}  // namespace gstnode
