#include "state/loop_preroll.h"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <optional>

#include "object/object.h"
#include "workarounds/skipped_preroll.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;

// A sink's progress through the current round (iteration) of the loop.
enum class Round : std::uint8_t { kAwaited, kUnderWay, kDone };

std::optional<Round> RoundAfter(GstPadProbeInfo* info) {
  const GstEvent* event = EventOf(info);
  if (event == nullptr) return Round::kUnderWay;
  if (event->type == GST_EVENT_SEGMENT_DONE) return Round::kDone;
  const bool begins = event->type == GST_EVENT_SEGMENT || event->type == GST_EVENT_FLUSH_STOP;
  return begins ? std::optional(Round::kAwaited) : std::nullopt;
}

}  // namespace

class LoopPreroll::Sinks : public std::enable_shared_from_this<Sinks> {
 public:
  Sinks(Element pipeline, const std::vector<Ref<GstPad>>& pads, std::shared_ptr<Runner> runner,
        IsRoundOpen is_round_open)
      : pipeline_(std::move(pipeline)),
        pads_(pads),
        rounds_(pads.size()),
        seqnums_(pads.size()),
        runner_(std::move(runner)),
        is_round_open_(std::move(is_round_open)) {}

  void See(std::size_t at, GstPadProbeInfo* info) {
    const auto round = RoundAfter(info);
    if (round == Round::kDone) seqnums_[at] = gst_event_get_seqnum(EventOf(info));
    if (round && rounds_[at].exchange(*round) != *round) Skip();
  }

  void Skip() {
    if (!AreOutOfStep()) return;
    runner_->Submit({pipeline_.get(), Track::kState}, [weak = weak_from_this()] {
      if (const auto self = weak.lock()) self->SkipNow();
    });
  }

 private:
  // Only a mix of finished and unfinished sinks can hold up the next round.
  bool AreOutOfStep() const {
    const auto has = [this](Round round) {
      return std::find(rounds_.begin(), rounds_.end(), round) != rounds_.end();
    };
    return has(Round::kDone) && has(Round::kUnderWay);
  }

  void SkipNow() const {
    for (std::size_t at = 0; at < pads_.size(); ++at) {
      if (rounds_[at] != Round::kDone || !AreOutOfStep() || !is_round_open_(seqnums_[at])) continue;
      SkipPrerollOf(Adopt(gst_pad_get_parent_element(pads_[at].get())).get(), pipeline_.get());
    }
  }

  const Element pipeline_;
  const std::vector<Ref<GstPad>> pads_;
  std::vector<std::atomic<Round>> rounds_;
  // The seqnum of each sink's last segment-done event.
  std::vector<std::atomic<guint32>> seqnums_;
  const std::shared_ptr<Runner> runner_;
  const IsRoundOpen is_round_open_;
};

LoopPreroll::LoopPreroll(GstElement* pipeline, const std::vector<Ref<GstPad>>& sink_pads,
                         std::shared_ptr<Runner> runner, IsRoundOpen is_round_open)
    : sinks_(std::make_shared<Sinks>(Retain(pipeline), sink_pads, std::move(runner),
                                     std::move(is_round_open))) {
  for (std::size_t at = 0; at < sink_pads.size(); ++at) {
    probes_.emplace_back(sink_pads[at], kProbeBuffers | kProbeEvents | GST_PAD_PROBE_TYPE_PUSH,
                         [sinks = sinks_, at](GstPad*, GstPadProbeInfo* info) {
                           sinks->See(at, info);
                           return GST_PAD_PROBE_OK;
                         });
  }
}

void LoopPreroll::Skip() { sinks_->Skip(); }

}  // namespace gstnode
