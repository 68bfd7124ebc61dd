#include "state/eos.h"

#include <gst/base/base.h>

#include <atomic>

#include "bus/bus.h"
#include "bus/events.h"
#include "object/object.h"
#include "object/peek.h"
#include "runtime/log_trap.h"
#include "runtime/probe.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;
using Pad = Ref<GstPad>;

// Whether the EOS has reached a sink, and each sink within it.
bool HasEnded(const Element& sink) {
  for (const Element& element : ElementsWithin(sink.get())) {
    if (element.get() != sink.get() && !IsSink(element)) continue;
    // A base sink sets `eos` before it posts EOS. Its pad's flag is set only afterwards.
    if (GST_IS_BASE_SINK(element.get()) && GST_BASE_SINK(element.get())->eos != FALSE) continue;
    for (const Pad& pad : SinkPadsOf(element)) {
      if (!GST_PAD_IS_EOS(pad.get())) return false;
    }
  }
  return true;
}

// A branch refuses data after EOS, and a tee would pass that refusal on to its source. So drop
// further data until the branch is unlinked or stopped.
void EndLink(const Pad& feeder, const Pad& input) {
  const auto is_sent = std::make_shared<std::atomic<bool>>(false);
  const auto cut_off = [target = static_cast<const void*>(input.get()), is_sent](
                           GstPad* pad, GstPadProbeInfo* info) {
    const auto peer = Adopt(gst_pad_get_peer(pad));
    if (peer.get() != target || (*is_sent && !GST_PAD_IS_EOS(peer.get())))
      return GST_PAD_PROBE_REMOVE;
    gst_mini_object_unref(GST_MINI_OBJECT_CAST(info->data));
    return GST_PAD_PROBE_HANDLED;
  };
  Probe::Add(feeder.get(), kProbeBuffers | kProbeEvents, cut_off);
  // Wait until the pad is idle, so that the EOS follows any buffer being pushed.
  Probe::Add(feeder.get(), GST_PAD_PROBE_TYPE_IDLE,
             [input, is_sent, is_begun = std::make_shared<std::atomic<bool>>(false)](
                 GstPad*, GstPadProbeInfo*) {
               if (is_begun->exchange(true)) return GST_PAD_PROBE_OK;
               gst_pad_send_event(input.get(), gst_event_new_eos());
               *is_sent = true;
               return GST_PAD_PROBE_REMOVE;
             });
}

void EndInput(const Pad& input) {
  const Pad feeder = Adopt(gst_pad_get_peer(input.get()));
  if (!feeder) {
    gst_pad_send_event(input.get(), gst_event_new_eos());
  } else if (GST_PAD_MODE(input.get()) != GST_PAD_MODE_PULL) {
    EndLink(feeder, input);
  } else if (const Element source = LinkedElement(input)) {
    SendInto(source.get(), Adopt(gst_event_new_eos()));
  }
}

}  // namespace

EosSender::EosSender(Env& env, const Element& scope)
    : runner_(env.runner().shared_from_this()), flight_(std::make_shared<EventInFlight>(scope)) {}

void EosSender::SendToInput(const Pad& pad) const {
  Submit(pad.get(), [pad] { EndInput(pad); });
}

void EosSender::SendToInputs(const ElementSet& elements) const {
  for (const Element& element : elements) {
    for (const Pad& pad : SinkPadsOf(element)) {
      if (!elements.Has(LinkedElement(pad))) SendToInput(pad);
    }
  }
}

void EosSender::SendIfSource(const Element& element) const {
  if (!HasFlag(element.get(), GST_ELEMENT_FLAG_SOURCE)) return;
  Submit(element.get(), [element] { SendInto(element.get(), Adopt(gst_event_new_eos())); });
}

void EosSender::Submit(gpointer target, std::function<void()> send) const {
  runner_->Submit({target, Track::kEvents}, [flight = flight_, send = std::move(send)] {
    const LogTrap ignored;
    send();
  });
}

bool IsClosedValve(const Element& part) {
  gboolean drops = FALSE;
  if (HasType(part.get(), "GstValve")) g_object_get(part.get(), "drop", &drops, nullptr);
  return drops != FALSE;
}

void WatchForEos(const Element& sink, const std::function<void()>& done,
                 const std::shared_ptr<void>& owner) {
  RelayMessages(
      sink.get(),
      [done](GstMessage* message) {
        if (message->type == GST_MESSAGE_EOS) done();
        return true;
      },
      owner);
  if (HasEnded(sink)) done();
}

}  // namespace gstnode
