// Seeks, and looping by segment seeks. A "round" is one iteration of a loop.
#include <gst/base/base.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <list>
#include <mutex>

#include "graph/topology.h"
#include "modules.h"
#include "object/object.h"
#include "object/sender.h"
#include "state/encoding_section.h"
#include "state/loop_preroll.h"
#include "state/seek_watch.h"
#include "state/shutdown.h"
#include "state/unlinked_sinks.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;

struct Range {
  Time start;
  Time stop;
};

struct Request {
  double rate;
  int flags;
  Range range;
  // The range to loop over after `range` has played.
  std::optional<Range> loop;
  // Whether the sinks may have written something.
  bool has_played;
};

Ref<GstEvent> NewSeek(double rate, int flags, Range range) {
  return Adopt(gst_event_new_seek(rate, GST_FORMAT_TIME, static_cast<GstSeekFlags>(flags),
                                  GST_SEEK_TYPE_SET, static_cast<gint64>(range.start.ns),
                                  GST_SEEK_TYPE_SET, static_cast<gint64>(range.stop.ns)));
}

// A seek travels up each branch, and not every source recognises a duplicate of a seek that it has
// handled. So only the first copy is let through a tee or a demuxer.
std::list<Probe> DropCopies(const Element& pipeline, GstEvent* seek) {
  std::list<Probe> probes;
  for (const Element& element : ElementsWithin(pipeline.get())) {
    const auto outputs = SrcPadsOf(element);
    if (GST_IS_BIN(element.get()) || outputs.size() < 2 || SinkPadsOf(element).size() > 1) continue;
    const auto filter = [seqnum = gst_event_get_seqnum(seek),
                         is_seen = std::make_shared<std::atomic<bool>>(false)](
                            GstPad*, GstPadProbeInfo* info) {
      GstEvent* event = GST_PAD_PROBE_INFO_EVENT(info);
      const bool is_ours = event->type == GST_EVENT_SEEK && gst_event_get_seqnum(event) == seqnum;
      if (!is_ours || !is_seen->exchange(true)) return GST_PAD_PROBE_OK;
      gst_event_unref(event);
      return GST_PAD_PROBE_HANDLED;
    };
    for (const auto& pad : outputs)
      probes.emplace_back(pad, GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, filter);
  }
  return probes;
}

GstPadProbeReturn BlockStream(GstPad*, GstPadProbeInfo* info) {
  return IsSerialized(info) ? GST_PAD_PROBE_OK : GST_PAD_PROBE_PASS;
}

// A source or demuxer pauses its task, and then pushes segment-done while holding the stream lock
// that a seek needs.
void AwaitPausedTasks(const Element& pipeline) {
  for (const Element& element : ElementsWithin(pipeline.get())) {
    for (const auto& pad : Collect<GstPad>(gst_element_iterate_pads(element.get()))) {
      if (gst_pad_get_task_state(pad.get()) != GST_TASK_PAUSED) continue;
      GST_PAD_STREAM_LOCK(pad.get());
      GST_PAD_STREAM_UNLOCK(pad.get());
    }
  }
}

// A parser posts segment-done but not segment-start, so its bin does not wait for it.
bool IsParsingSegment(const Element& element) {
  if (!GST_IS_BASE_PARSE(element.get())) return false;
  const GstBaseParse* parser = GST_BASE_PARSE(element.get());
  return (parser->segment.flags & GST_SEGMENT_FLAG_SEGMENT) != 0 &&
         gst_pad_get_task_state(parser->sinkpad) == GST_TASK_STARTED;
}

// Whether a source has begun a segment, and is not done with it.
bool IsSegmentOpen(const Element& pipeline) {
  const auto elements = ElementsWithin(pipeline.get());
  if (std::any_of(elements.begin(), elements.end(), IsParsingSegment)) return true;
  GST_OBJECT_LOCK(pipeline.get());
  const GList* item = GST_BIN(pipeline.get())->messages;
  while (item != nullptr && GST_MESSAGE_TYPE(item->data) != GST_MESSAGE_SEGMENT_START)
    item = item->next;
  GST_OBJECT_UNLOCK(pipeline.get());
  return item != nullptr;
}

// While it exists, excludes the unlinked sinks, which cannot send a seek upstream.
class SinksForSeek {
 public:
  explicit SinksForSeek(const Element& pipeline) : pipeline_(pipeline.get()) {
    CountSinks(pipeline_, SinkCount::kSeek);
  }
  SinksForSeek(const SinksForSeek&) = delete;
  SinksForSeek& operator=(const SinksForSeek&) = delete;
  ~SinksForSeek() { CountSinks(pipeline_, SinkCount::kNoMore); }

 private:
  GstElement* pipeline_;
};

// One seek, alive for as long as its segment or loop plays. Its jobs run on the state lane.
class Seek : public std::enable_shared_from_this<Seek> {
 public:
  Seek(Element pipeline, const Request& request, std::shared_ptr<Runner> runner)
      : pipeline_(std::move(pipeline)), request_(request), runner_(std::move(runner)) {}

  // Gives a `SeekResult` of lib/core/runtime/state-binding.ts.
  const char* Begin() {
    const SinksForSeek sinks(pipeline_);
    const EncodingSection section(pipeline_);
    if (request_.has_played && section.WritesFile()) return "writing";
    restarts_ = !request_.has_played && !section.IsEmpty();
    if (restarts_ && !section.MaySeek()) return "refused";
    if (restarts_ && section.CopiesVideo() && (request_.flags & GST_SEEK_FLAG_KEY_UNIT) == 0) {
      request_.flags |= GST_SEEK_FLAG_KEY_UNIT | GST_SEEK_FLAG_SNAP_BEFORE;
    }
    std::list<Probe> blocks;
    if (restarts_) {
      for (const auto& input : section.inputs()) {
        blocks.emplace_back(
            input.src, GST_PAD_PROBE_TYPE_BLOCK_DOWNSTREAM | GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
            BlockStream);
      }
      if (!section.Restart()) return "broken";
    }
    Watch(section);
    const int flags = GST_SEEK_FLAG_FLUSH | (request_.loop ? GST_SEEK_FLAG_SEGMENT : 0);
    const bool is_taken = Send(flags, request_.range);
    outputs_.Sent();
    if (is_taken) return "taken";
    Cancel();
    return restarts_ ? "broken" : "refused";
  }

  // Runs on the thread that posts the message, without involving JS, which may be busy.
  void OnSegmentDone(GstMessage* message) {
    if (GST_MESSAGE_SRC(message) != GST_OBJECT(pipeline_.get())) return;
    if (!IsOfPresentRound(gst_message_get_seqnum(message))) return;
    // Not on the state lane, where it would hold up the play() that unblocks the stream.
    runner_->Submit({this, Track::kOther}, [self = shared_from_this(), done = ++dones_] {
      AwaitPausedTasks(self->pipeline_);
      self->runner_->Submit({self->pipeline_.get(), Track::kState},
                            [self, done] { self->Repeat(done); });
    });
  }

  // Whether the streams reached EOS with no data. Also stops watching them.
  bool FoundNothing() {
    const std::lock_guard lock(mutex_);
    outputs_.End();
    if (everywhere_.HasData()) everywhere_.End();
    return outputs_.IsEmpty();
  }

  void SkipPreroll() {
    const std::lock_guard lock(mutex_);
    if (preroll_) preroll_->Skip();
  }

  void Cancel() { is_cancelled_ = true; }

 private:
  // An element that does not copy the seek's seqnum uses a new, higher one.
  bool IsOfPresentRound(guint32 seqnum) const {
    return !is_cancelled_ && gst_util_seqnum_compare(seqnum, seqnum_) >= 0;
  }

  void Watch(const EncodingSection& section) {
    const std::lock_guard lock(mutex_);
    Pads sink_pads;
    for (const Element& part : PartsOf(pipeline_)) {
      if (IsUnlinkedSink(part.get()) || (restarts_ && section.Has(part))) continue;
      for (const Element& element : ElementsWithin(part.get())) {
        if (GST_IS_BIN(element.get())) continue;
        for (const auto& pad : IsSink(element) ? SinkPadsOf(element) : Pads()) {
          if (const auto peer = Adopt(gst_pad_get_peer(pad.get()))) outputs_.Add(peer);
          if (request_.loop) sink_pads.push_back(pad);
        }
        for (const auto& pad : request_.loop ? SrcPadsOf(element) : Pads()) everywhere_.Add(pad);
      }
    }
    if (sink_pads.size() > 1) {
      preroll_.emplace(
          pipeline_.get(), sink_pads, runner_, [weak = weak_from_this()](guint32 seqnum) {
            const auto self = weak.lock();
            return self && self->IsOfPresentRound(seqnum) && IsSegmentOpen(self->pipeline_);
          });
    }
    if (!restarts_) return;
    for (const auto& input : section.inputs()) outputs_.AddInput(input.src);
  }

  void Repeat(std::uint64_t done) {
    if (is_cancelled_ || !request_.loop) return;
    // One source can finish before the seek has reached another. The bin then posts segment-done
    // too early, and again when all have finished.
    if (IsSegmentOpen(pipeline_) || done != dones_) return;
    const LogTrap ignored;
    // Not created earlier: a stop queued ahead on this lane would wait for it for ever.
    const EventInFlight flight(pipeline_);
    const SinksForSeek sinks(pipeline_);
    // A loop over nothing would spin for ever. With no segment flag, this round ends in EOS.
    if (Send(everywhere_.HasData() ? GST_SEEK_FLAG_SEGMENT : 0, *request_.loop) || is_cancelled_)
      return;
    GST_ELEMENT_ERROR(pipeline_.get(), CORE, SEEK,
                      ("The stream refused to go round its loop again"), (nullptr));
  }

  bool Send(int flags, Range range) {
    const auto seek = NewSeek(request_.rate, request_.flags | flags, range);
    seqnum_ = gst_event_get_seqnum(seek.get());
    std::list<Probe> filters;
    if (restarts_ || request_.loop) filters = DropCopies(pipeline_, seek.get());
    if (!restarts_) return gst_element_send_event(pipeline_.get(), Ref(seek).Leak()) != FALSE;
    const EncodingSection section(pipeline_);
    gboolean is_taken = TRUE;
    for (const auto& input : section.inputs()) {
      is_taken &= gst_pad_send_event(input.src.get(), Ref(seek).Leak());
    }
    for (const Element& part : PartsOf(pipeline_)) {
      if (IsSink(part) && !section.Has(part))
        is_taken &= gst_element_send_event(part.get(), Ref(seek).Leak());
    }
    return is_taken != FALSE;
  }

  using Pads = std::vector<Ref<GstPad>>;

  const Element pipeline_;
  Request request_;
  const std::shared_ptr<Runner> runner_;
  // Whether the seek restarts the encoding section, and is sent upstream of it.
  bool restarts_ = false;
  // The seqnum of the last seek event sent. The initial value matches no message.
  std::atomic<guint32> seqnum_{gst_util_seqnum_next() + (G_MAXINT32 / 2)};
  // How many segment-done messages there have been.
  std::atomic<std::uint64_t> dones_{0};
  std::atomic<bool> is_cancelled_{false};
  std::mutex mutex_;
  SeekWatch outputs_;
  // A round is done before its data has passed the queues, so a loop looks at every pad.
  SeekWatch everywhere_;
  std::optional<LoopPreroll> preroll_;
};

class SeekHandle : public Resource {
 public:
  SeekHandle(const Element& pipeline, std::shared_ptr<Seek> seek, bool loops)
      : seek_(std::move(seek)), bus_(Adopt(gst_element_get_bus(pipeline.get()))) {
    if (!loops) return;
    using Target = std::weak_ptr<Seek>;
    const auto on_done = +[](GstBus*, GstMessage* message, gpointer data) {
      if (const auto seek = UserData<Target>::Get(data).lock()) seek->OnSegmentDone(message);
    };
    handler_ = g_signal_connect_data(
        bus_.get(), "sync-message::segment-done", G_CALLBACK(on_done),
        UserData<Target>::New(std::make_shared<Target>(seek_)),
        [](gpointer data, GClosure*) { UserData<Target>::Destroy(data); }, GConnectFlags{});
  }
  ~SeekHandle() override {
    seek_->Cancel();
    if (handler_ != 0) g_signal_handler_disconnect(bus_.get(), handler_);
  }

  const char* Kind() const override { return "listeners"; }
  const std::shared_ptr<Seek>& seek() const { return seek_; }

 private:
  std::shared_ptr<Seek> seek_;
  Ref<GstBus> bus_;
  gulong handler_ = 0;
};

Range RangeFromJs(Env& env, Napi::Value wire) {
  return {Item<Time>(env, wire, 0), Item<Time>(env, wire, 1)};
}

// Returns the seek's handle and its job. If the seek is accepted, it ends the loop of `previous`.
Napi::Value StartSeek(Env& env, Id owner, Id previous, double rate, int flags, Napi::Value range,
                      Napi::Value loop, bool has_played) {
  const auto pipeline = Retain(static_cast<GstElement*>(ObjectOf(env, owner, GST_TYPE_PIPELINE)));
  Request request{rate, flags, RangeFromJs(env, range), std::nullopt, has_played};
  if (!loop.IsNull()) request.loop = RangeFromJs(env, loop);
  const auto seek = std::make_shared<Seek>(pipeline, request, env.runner().shared_from_this());
  Handles& handles = env.handles();
  const auto before = handles.Has(previous) ? handles.Get<SeekHandle>(previous).seek() : nullptr;
  const Id id = handles.Add(handles.NewId(),
                            std::make_unique<SeekHandle>(pipeline, seek, !loop.IsNull()), owner);
  const auto flight = std::make_shared<EventInFlight>(pipeline);
  return Tuple(env, id,
               StartObjectJob(env, {pipeline.get(), Track::kState}, [seek, before, flight] {
                 const char* result = seek->Begin();
                 if (before && g_str_equal(result, "taken")) before->Cancel();
                 return result;
               }));
}

bool SeekFoundNothing(Env& env, Id id) {
  return env.handles().Has(id) && env.handles().Get<SeekHandle>(id).seek()->FoundNothing();
}

void EndLoop(Env& env, Id id) {
  if (env.handles().Has(id)) env.handles().Get<SeekHandle>(id).seek()->Cancel();
}

void SkipLoopPreroll(Env& env, Id id) {
  if (env.handles().Has(id)) env.handles().Get<SeekHandle>(id).seek()->SkipPreroll();
}

}  // namespace

void ExportSeek(Exports& exports) {
  exports.Add<StartSeek>("seek")
      .Add<SeekFoundNothing>("seekFoundNothing")
      .Add<EndLoop>("endLoop")
      .Add<SkipLoopPreroll>("skipLoopPreroll");
}

}  // namespace gstnode
