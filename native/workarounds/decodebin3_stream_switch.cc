#include "workarounds/decodebin3_stream_switch.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <memory>
#include <thread>

#include "object/object.h"
#include "object/peek.h"
#include "runtime/probe.h"

namespace gstnode {
namespace {

// After this many buffers the new stream really is unlinked, and the demuxer should report it.
constexpr int kMaxUnlinkedBuffers = 1000;

constexpr std::chrono::seconds kStreamStartLimit{1};

// If a stream is selected before it has come out of the multiqueue, decodebin3 logs a critical and
// loses the stream.
void AwaitOutputOf(GstPad* input) {
  const auto end = std::chrono::steady_clock::now() + kStreamStartLimit;
  for (const auto& output : Collect<GstPad>(gst_pad_iterate_internal_links(input))) {
    while (gst_pad_has_current_caps(output.get()) == FALSE &&
           gst_pad_is_active(output.get()) != FALSE && std::chrono::steady_clock::now() < end) {
      std::this_thread::sleep_for(std::chrono::milliseconds{1});
    }
  }
}

// The inputs of the multiqueue that each decodebin3 selects from.
std::vector<Ref<GstPad>> QueueInputs(GstElement* root) {
  std::vector<Ref<GstPad>> inputs;
  for (const auto& element : ElementsWithin(root)) {
    const auto parent = PeekParent(GST_OBJECT(element.get()));
    if (!parent || !HasType(parent.get(), "GstDecodebin3")) continue;
    if (!HasType(element.get(), "GstMultiQueue")) continue;
    const auto pads = Collect<GstPad>(gst_element_iterate_sink_pads(element.get()));
    inputs.insert(inputs.end(), pads.begin(), pads.end());
  }
  return inputs;
}

}  // namespace

void BridgeStreamSwitch(GstElement* root, const std::vector<std::string>& ids) {
  const auto left = std::make_shared<std::atomic<int>>(kMaxUnlinkedBuffers);
  for (const auto& input : QueueInputs(root)) {
    const auto feeder = Adopt(gst_pad_get_peer(input.get()));
    if (!feeder) continue;
    const std::string id = AdoptString(gst_pad_get_stream_id(input.get()));
    const bool is_selected = std::find(ids.begin(), ids.end(), id) != ids.end();
    if (is_selected) AwaitOutputOf(input.get());
    // A probe can change what a push returns only by making the push itself.
    const auto push = [left, is_selected](GstPad* pad, GstPadProbeInfo* info) {
      const auto peer = Adopt(gst_pad_get_peer(pad));
      if (!peer || *left <= 0) return GST_PAD_PROBE_REMOVE;
      const GstFlowReturn flow = gst_pad_chain(peer.get(), GST_PAD_PROBE_INFO_BUFFER(info));
      if (flow == GST_FLOW_OK && is_selected) *left = 0;
      if (flow == GST_FLOW_NOT_LINKED && is_selected) --*left;
      GST_PAD_PROBE_INFO_FLOW_RETURN(info) = flow == GST_FLOW_NOT_LINKED ? GST_FLOW_OK : flow;
      return GST_PAD_PROBE_HANDLED;
    };
    Probe::Add(feeder.get(), GST_PAD_PROBE_TYPE_BUFFER, push);
  }
}

}  // namespace gstnode
