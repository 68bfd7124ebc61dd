// Makes the muxers of a failed pipeline finalise their files.
#include <gst/base/base.h>

#include <algorithm>
#include <atomic>
#include <iterator>
#include <list>
#include <string>

#include "bus/bus.h"
#include "graph/topology.h"
#include "modules.h"
#include "object/object.h"
#include "object/peek.h"
#include "object/sender.h"
#include "runtime/countdown.h"
#include "runtime/probe.h"
#include "state/encoding_section.h"
#include "state/eos.h"
#include "state/unlinked_sinks.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;

bool IsFileSink(const Element& element) {
  return HasClass(element, "Sink") && HasClass(element, "File");
}

// Runs on the JS thread. A bin whose lock is held cannot be inspected, so assume that it records.
bool MayRecord(Env& env, const Element& element) {
  if (HasClass(element, "Muxer") || IsFileSink(element)) return true;
  if (!GST_IS_BIN(element.get())) return false;
  const auto children = PeekChildren(GST_BIN(element.get()));
  return !children || std::any_of(children->begin(), children->end(),
                                  [&env](const Element& child) { return MayRecord(env, child); });
}

bool HasOutput(const Element& part) {
  const auto pads = SrcPadsOf(part);
  return std::any_of(pads.begin(), pads.end(), HasSegment);
}

// The muxers that a stream is on its way to, and the file sinks that get one from an encoder with
// no muxer, as for MP3 or FLAC.
std::vector<Element> RecordersOf(const Element& pipeline) {
  // An element that is also a source, such as webrtcbin, uses its muxer only internally.
  const auto is_muxer = [](const Element& part) { return !IsSource(part) && Muxes(part); };
  auto parts = PartsOf(pipeline);
  const ElementSet muxed = DownstreamOf(parts, is_muxer);
  const ElementSet begun = DownstreamOf(parts, HasOutput);
  const EncodingSection section(pipeline);
  const auto is_other = [&](const Element& part) {
    const bool records =
        is_muxer(part) || (IsFileSink(part) && section.Has(part) && !muxed.Has(part));
    return !records || !begun.Has(part) || GST_STATE_TARGET(part.get()) < GST_STATE_PAUSED;
  };
  parts.erase(std::remove_if(parts.begin(), parts.end(), is_other), parts.end());
  return parts;
}

// Whether a push from the element returned an error. A tee continues with its other branches.
bool IsRefused(const Element& part) {
  if (HasType(part.get(), "GstTee")) return false;
  for (const Element& element : ElementsWithin(part.get())) {
    for (const auto& pad : SrcPadsOf(element)) {
      if (gst_pad_get_last_flow_return(pad.get()) <= GST_FLOW_NOT_NEGOTIATED) return true;
    }
  }
  return false;
}

bool IsBlocking(const Element& part) {
  const auto pads = SrcPadsOf(part);
  return std::any_of(pads.begin(), pads.end(),
                     [](const auto& pad) { return FarEndOf(pad).is_blocking; });
}

class Recordings : public std::enable_shared_from_this<Recordings> {
 public:
  Recordings(Element pipeline, std::vector<Element> failed)
      : pipeline_(std::move(pipeline)), failed_(std::move(failed)) {}

  const Element& pipeline() const { return pipeline_; }

  // `countdown` ends when each recorder has completed its file, or is known to be unable to.
  void Watch(Countdown& countdown) {
    const auto is_begun = countdown.Expect();
    CountSinks(pipeline_.get(), SinkCount::kEnd);
    const ElementSet outputs = DownstreamOf(RecordersOf(pipeline_));
    for (const Element& part : outputs) {
      if (IsSink(part) && !IsSource(part)) Expect(part, outputs, countdown);
    }
    is_begun();
  }

  // Sends an EOS into the "queues" ahead of the encoders, into the "encoders" or into the "muxers".
  void End(const std::string& entry, const EosSender& sender) const {
    const auto recorders = RecordersOf(pipeline_);
    const ElementSet inputs = UpstreamOf(recorders);
    const ElementSet outputs = DownstreamOf(recorders);
    const EncodingSection section(pipeline_);
    // An EOS sent from these elements would get stuck, or reach a sink that does not record.
    const ElementSet held = UpstreamOf(PartsOf(pipeline_), [&](const Element& part) {
      return inputs.Has(part) ? HasFailed(part) || IsBlocking(part) || IsClosedValve(part)
                              : !outputs.Has(part);
    });
    auto firsts = recorders;
    std::copy_if(inputs.begin(), inputs.end(), std::back_inserter(firsts),
                 [&](const Element& part) {
                   return (entry != "muxers" && section.Has(part)) ||
                          (entry == "queues" && IsQueue(part) && !held.Has(part));
                 });
    sender.SendToInputs(DownstreamOf(firsts));
  }

  // A paused sink writes nothing, and after an error the pipeline takes no sink to PLAYING.
  void PlaySinks() const {
    const LogTrap ignored;
    for (const Element& part : DownstreamOf(RecordersOf(pipeline_))) {
      const bool is_paused = GST_STATE_TARGET(part.get()) >= GST_STATE_PAUSED &&
                             GST_STATE(part.get()) != GST_STATE_PLAYING;
      if (is_paused && IsAnySink(part)) gst_element_set_state(part.get(), GST_STATE_PLAYING);
    }
  }

  bool TakeHasWritten() { return has_written_->exchange(false); }

 private:
  bool HasFailed(const Element& part) const {
    return IsRefused(part) || std::any_of(failed_.begin(), failed_.end(), [&](const Element& one) {
             return gst_object_has_as_ancestor(GST_OBJECT(one.get()), GST_OBJECT(part.get())) !=
                    FALSE;
           });
  }

  // Waits for the EOS of `sink`, or for an error on the way to it through `outputs`.
  void Expect(const Element& sink, const ElementSet& outputs, Countdown& countdown) {
    const auto done = countdown.Expect();
    const auto end_at_error = [done](GstMessage* message) {
      if (message->type == GST_MESSAGE_ERROR) done();
      return true;
    };
    for (const Element& part : UpstreamOf({sink})) {
      if (!outputs.Has(part)) continue;
      RelayMessages(part.get(), end_at_error, shared_from_this());
      if (HasFailed(part)) done();
    }
    WatchForEos(sink, done, shared_from_this());
    for (const Element& inner : ElementsWithin(sink.get())) WatchWrites(inner.get());
  }

  // A sink with sync=true could keep writing for as long as its queue lasts, so it is not watched.
  void WatchWrites(GstElement* sink) {
    if (!GST_IS_BASE_SINK(sink) || gst_base_sink_get_sync(GST_BASE_SINK(sink)) != FALSE) return;
    probes_.emplace_back(Retain(GST_BASE_SINK_PAD(sink)), kProbeBuffers,
                         [has_written = has_written_](GstPad*, GstPadProbeInfo*) {
                           *has_written = true;
                           return GST_PAD_PROBE_OK;
                         });
  }

  const Element pipeline_;
  // The elements that have posted an error.
  const std::vector<Element> failed_;
  const std::shared_ptr<std::atomic<bool>> has_written_ =
      std::make_shared<std::atomic<bool>>(false);
  std::list<Probe> probes_;
};

struct RecordingsHandle : Resource {
  explicit RecordingsHandle(std::shared_ptr<Recordings> recordings)
      : recordings(std::move(recordings)) {}

  const char* Kind() const override { return "listeners"; }

  const std::shared_ptr<Recordings> recordings;
};

// Not on the pipeline's lane, where a pause may be stuck behind whatever has gone wrong. A stop
// waits for the job, so it cannot start a sink that has been stopped.
void PlaySinks(Env& env, const std::shared_ptr<Recordings>& recordings) {
  const auto flight = std::make_shared<EventInFlight>(recordings->pipeline());
  env.runner().Submit({recordings.get(), Track::kState},
                      [recordings, flight] { recordings->PlaySinks(); });
}

// Returns a handle that is notified when there is nothing left to wait for.
Id WatchRecordings(Env& env, Id owner, const std::vector<Element>& failed) {
  const auto pipeline = Retain(static_cast<GstElement*>(ObjectOf(env, owner, GST_TYPE_PIPELINE)));
  const auto recordings = std::make_shared<Recordings>(pipeline, failed);
  const Id id = env.handles().Add(env.handles().NewId(),
                                  std::make_unique<RecordingsHandle>(recordings), owner);
  const auto countdown = std::make_shared<Countdown>(id, SenderOf(pipeline.get()), env.mailbox());
  PlaySinks(env, recordings);
  env.runner().Submit({recordings.get(), Track::kEvents},
                      [recordings, countdown] { recordings->Watch(*countdown); });
  return id;
}

void EndRecordings(Env& env, Id id, const std::string& entry) {
  const auto recordings = env.handles().Get<RecordingsHandle>(id).recordings;
  env.runner().Submit({recordings.get(), Track::kEvents},
                      [recordings, entry, sender = EosSender(env, recordings->pipeline())] {
                        recordings->End(entry, sender);
                      });
}

bool PollRecordings(Env& env, Id id) {
  const auto& recordings = env.handles().Get<RecordingsHandle>(id).recordings;
  // A sink that is a bin stops at PAUSED after its preroll, which may have come only now.
  PlaySinks(env, recordings);
  return recordings->TakeHasWritten();
}

}  // namespace

void ExportRecordings(Exports& exports) {
  exports.Add<MayRecord>("mayRecord")
      .Add<WatchRecordings>("watchRecordings")
      .Add<EndRecordings>("endRecordings")
      .Add<PollRecordings>("pollRecordings");
}

}  // namespace gstnode
