#include "state/flush_for_stop.h"

#include <gst/base/base.h>

#include <algorithm>
#include <chrono>
#include <future>
#include <map>
#include <mutex>

#include "object/object.h"
#include "object/peek.h"
#include "runtime/log_trap.h"
#include "runtime/thread.h"
#include "state/former_peer.h"
#include "workarounds/aggregator_flush.h"

namespace gstnode {
namespace {

// There is no signal for a query returning, so poll.
constexpr std::chrono::milliseconds kQueryPoll{5};

struct OwnedPad {
  Ref<GstElement> element;
  Ref<GstPad> pad;
};

GQuark AwaitsIdle() {
  static const GQuark quark = g_quark_from_static_string("gst-node-awaits-idle");
  return quark;
}

// Skips elements in AwaitIdleSrcPads: a flush would wait for a thread that may be blocked in
// another pipeline.
bool IsLeftAlone(GstObject* object, GstElement* root) {
  if (object == GST_OBJECT(root)) return false;
  if (AwaitsIdleSrcPads(object)) return true;
  const auto parent = Adopt(gst_object_get_parent(object));
  return parent && IsLeftAlone(parent.get(), root);
}

std::vector<OwnedPad> PadsWithin(GstElement* root) {
  std::vector<OwnedPad> pads;
  for (const auto& element : ElementsWithin(root)) {
    if (IsLeftAlone(GST_OBJECT(element.get()), root)) continue;
    for (auto& pad : Collect<GstPad>(gst_element_iterate_pads(element.get()))) {
      pads.push_back({element, std::move(pad)});
    }
  }
  return pads;
}

bool IsCutOff(GstPad* pad) {
  return GST_PAD_IS_SINK(pad) && gst_pad_is_linked(pad) == FALSE && IsStreaming(pad);
}

// A base sink ends the stream. Any other sink, such as proxysink, may pass events on to elsewhere.
bool LeadsOutside(GstElement* element) {
  return !GST_IS_BASE_SINK(element) && !GST_IS_BIN(element) &&
         HasFlag(element, GST_ELEMENT_FLAG_SINK);
}

// A blocking probe that never blocks. It overrides other blocking probes and wakes their threads.
GstPadProbeReturn RefuseData(GstPad*, GstPadProbeInfo* info) {
  if (const GstEvent* event = EventOf(info)) {
    // A sink would preroll on these events, and block.
    const bool prerolls = event->type == GST_EVENT_EOS || event->type == GST_EVENT_GAP;
    return prerolls ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_PASS;
  }
  gst_mini_object_unref(GST_MINI_OBJECT_CAST(info->data));
  GST_PAD_PROBE_INFO_FLOW_RETURN(info) = GST_FLOW_FLUSHING;
  return GST_PAD_PROBE_HANDLED;
}

// Flushing a queue waits for its thread, so first flush the pads where that thread may be blocked.
int FlushOrder(const OwnedPad& owned) {
  if (GST_IS_BASE_SINK(owned.element.get())) return 0;
  return gst_pad_is_linked(owned.pad.get()) != FALSE ? 2 : 1;
}

// Waits for a push on the pad to return, and makes it return success. Otherwise a failure in the
// former peer would become an error in whichever pipeline the pad's element is in by then.
class IdleWatch {
 public:
  explicit IdleWatch(const Ref<GstPad>& pad)
      : probe_(pad, GST_PAD_PROBE_TYPE_IDLE, [idle = idle_](GstPad*, GstPadProbeInfo*) {
          std::call_once(idle->once, [&idle] { idle->promise.set_value(); });
          return GST_PAD_PROBE_PASS;
        }) {}

  void Wait() const { idle_->future.wait(); }

 private:
  struct Idle {
    std::once_flag once;
    std::promise<void> promise;
    std::future<void> future = promise.get_future();
  };

  const std::shared_ptr<Idle> idle_ = std::make_shared<Idle>();
  const Probe probe_;
};

}  // namespace

bool FlushForStop::IsNeeded(GstElement* root) {
  const auto pads = PadsWithin(root);
  return std::any_of(pads.begin(), pads.end(), [](const OwnedPad& owned) {
    return gst_pad_is_blocked(owned.pad.get()) != FALSE || IsCutOff(owned.pad.get());
  });
}

FlushForStop::FlushForStop(GstElement* root) {
  const LogTrap ignored;
  std::multimap<int, Ref<GstPad>> inputs;
  for (const OwnedPad& owned : PadsWithin(root)) {
    probes_.emplace_back(owned.pad, GST_PAD_PROBE_TYPE_BLOCK_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH,
                         RefuseData);
    if (GST_IS_BASE_SRC(owned.element.get())) sources_.push_back(owned.element);
    if (GST_PAD_IS_SRC(owned.pad.get())) continue;
    NoteOpenFlush(owned.element.get());
    const bool leads_outside = LeadsOutside(owned.element.get());
    // Drop flush-stop, so that a seek in progress cannot end our flush.
    const auto filter = [leads_outside](GstPad*, GstPadProbeInfo* info) {
      const bool passes = !leads_outside && GST_EVENT_TYPE(info->data) == GST_EVENT_FLUSH_START;
      return passes ? GST_PAD_PROBE_OK : GST_PAD_PROBE_DROP;
    };
    probes_.emplace_back(owned.pad, GST_PAD_PROBE_TYPE_EVENT_FLUSH, filter);
    if (!leads_outside) inputs.emplace(FlushOrder(owned), owned.pad);
  }
  for (const auto& [order, pad] : inputs) {
    // A pad that is flushing has had the flush from upstream.
    if (!GST_PAD_IS_FLUSHING(pad.get())) gst_pad_send_event(pad.get(), gst_event_new_flush_start());
  }
}

void FlushForStop::FlushSources() const {
  for (const auto& source : sources_) {
    // Not gst_element_send_event(), which takes the state lock.
    GST_ELEMENT_GET_CLASS(source.get())->send_event(source.get(), gst_event_new_flush_start());
  }
}

bool HasStreamingInput(GstElement* element) {
  const auto pads = Collect<GstPad>(gst_element_iterate_sink_pads(element));
  return std::any_of(pads.begin(), pads.end(), [](const auto& pad) {
    return GST_PAD_MODE(pad.get()) == GST_PAD_MODE_PUSH && IsStreaming(pad.get());
  });
}

void AwaitIdleSrcPads(GstElement* element) {
  const auto pads = Collect<GstPad>(gst_element_iterate_src_pads(element));
  if (pads.empty()) return;
  // Inside a bin too, whose other branches would run on with no clock.
  for (const auto& [owner, pad] : PadsWithin(element)) {
    // Skip elements in NULL: no stop would deactivate their pads, which would stay flushing.
    if (!GST_PAD_IS_SRC(pad.get()) || GST_STATE(owner.get()) == GST_STATE_NULL) continue;
    GST_OBJECT_LOCK(pad.get());
    GST_PAD_SET_FLUSHING(pad.get());
    GST_OBJECT_UNLOCK(pad.get());
  }
  g_object_set_qdata(G_OBJECT(element), AwaitsIdle(), element);
  std::list<IdleWatch> watches(pads.begin(), pads.end());
  for (const IdleWatch& watch : watches) watch.Wait();
  for (const auto& pad : pads) {
    while (IsInFormerPeer(pad.get())) Nap(kQueryPoll);
  }
  g_object_set_qdata(G_OBJECT(element), AwaitsIdle(), nullptr);
}

bool AwaitsIdleSrcPads(GstObject* element) {
  return g_object_get_qdata(G_OBJECT(element), AwaitsIdle()) != nullptr;
}

}  // namespace gstnode
