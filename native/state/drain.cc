// Sends EOS down one branch of a pipeline while the rest keeps playing.
#include <algorithm>

#include "graph/topology.h"
#include "modules.h"
#include "object/object.h"
#include "object/sender.h"
#include "runtime/countdown.h"
#include "runtime/probe.h"
#include "state/eos.h"
#include "state/unlinked_sinks.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;
using Pad = Ref<GstPad>;

// The parts of `first`, and the downstream elements that get all of their input from them.
ElementSet BranchFrom(const Element& first) {
  std::vector<Element> open = PartsOf(first);
  ElementSet branch;
  for (const Element& part : open) branch.Add(part);
  const auto is_from_branch = [&](const Pad& pad) {
    const Element feeder = LinkedElement(pad);
    return !feeder || branch.Has(feeder);
  };
  for (std::size_t at = 0; at < open.size(); ++at) {
    for (const Pad& pad : SrcPadsOf(open[at])) {
      const Element next = LinkedElement(pad);
      if (!next) continue;
      const auto inputs = SinkPadsOf(next);
      if (std::all_of(inputs.begin(), inputs.end(), is_from_branch) && branch.Add(next))
        open.push_back(next);
    }
  }
  return branch;
}

// A sink posts EOS when it is done. Where the branch joins another, watch its pad for the EOS.
void ExpectEnds(const ElementSet& branch, Countdown& countdown) {
  for (const Element& element : branch) {
    if (IsAnySink(element)) WatchForEos(element, countdown.Expect());
    for (const Pad& pad : SrcPadsOf(element)) {
      const Element next = LinkedElement(pad);
      if (!next || branch.Has(next)) continue;
      const auto done = countdown.Expect();
      Probe::Add(pad.get(), GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
                 [done](GstPad*, GstPadProbeInfo* info) {
                   if (GST_EVENT_TYPE(info->data) != GST_EVENT_EOS) return GST_PAD_PROBE_OK;
                   done();
                   return GST_PAD_PROBE_REMOVE;
                 });
      if (GST_PAD_IS_EOS(pad.get())) done();
    }
  }
}

// Returns an id that is notified once the EOS has passed through the whole branch.
Id Drain(Env& env, const Element& first) {
  const Id id = env.handles().NewId();
  const auto drain = [first, sender = EosSender(env, first),
                      countdown =
                          std::make_shared<Countdown>(id, SenderOf(first.get()), env.mailbox())] {
    const auto is_begun = countdown->Expect();
    ExpectEnds(BranchFrom(first), *countdown);
    for (const Pad& pad : SinkPadsOf(first)) sender.SendToInput(pad);
    for (const Element& part : PartsOf(first)) sender.SendIfSource(part);
    is_begun();
  };
  env.runner().Submit({first.get(), Track::kEvents}, drain);
  return id;
}

}  // namespace

void ExportDrain(Exports& exports) { exports.Add<Drain>("drain"); }

}  // namespace gstnode
