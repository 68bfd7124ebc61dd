// Adds elements to a bin and removes them, whatever state either is in.
#include <algorithm>

#include "bus/bus.h"
#include "modules.h"
#include "object/object.h"
#include "object/object_call.h"
#include "object/peek.h"
#include "object/sender.h"
#include "state/flush_for_stop.h"
#include "state/former_peer.h"
#include "state/shutdown.h"
#include "state/unlinked_sinks.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;

// Waits for elements that are still stopping after a removal. Stopping may need the JS thread, so
// give up on the rest as soon as one is blocked.
void AwaitRemovals(Env& env, const std::vector<Element>& elements) {
  for (const Element& element : elements) {
    const Lane lane{element.get(), Track::kState};
    SyncCall call{lane, [element] {}};
    // With no links to follow, an element whose thread is blocked would look busy.
    call.blocked_state = [] { return BlockedState::kUnknown; };
    if (env.runner().IsBusy(lane) && !AwaitOnObject(env, std::move(call))) return;
  }
}

// A bin assumes that a child changing state is prerolling, and pauses until it is done. An element
// with no parent is changing state only because it was removed, so it will never preroll.
void HideStateChange(GstElement* element) {
  GST_OBJECT_LOCK(element);
  if (GST_STATE_RETURN(element) != GST_STATE_CHANGE_FAILURE) {
    // Otherwise a queued stop would miss the upward state change in progress, and skip a step.
    GST_STATE(element) = std::max(GST_STATE(element), GST_STATE_NEXT(element));
    GST_STATE_RETURN(element) = GST_STATE_CHANGE_SUCCESS;
  }
  GST_OBJECT_UNLOCK(element);
}

// For an element that was added while still stopping after a removal, which keeps its state locked.
// Errors from that stop must not reach its new bin.
void HideErrorsOfRemoval(GstElement* element) {
  RelayMessages(element, [element](GstMessage* message) {
    return message->type != GST_MESSAGE_ERROR || !HasFlag(element, GST_ELEMENT_FLAG_LOCKED_STATE);
  });
}

// Adds all of the elements or none. Returns the one that the bin refused, if any. With
// `counts_sinks`, unlinked sinks are excluded at once (see unlinked_sinks.h).
Element AddElements(Env& env, const Ref<GstBin>& bin, const std::vector<Element>& elements,
                    bool counts_sinks) {
  AwaitRemovals(env, elements);
  const auto remove_until = [bin, elements](const Element& end) {
    for (auto at = elements.begin(); at != elements.end() && at->get() != end.get(); ++at) {
      // Lock the state, or StopRemovedFilter would take a capsfilter for that of a failed link, and
      // leave it locked.
      const bool was_unlocked = gst_element_set_locked_state(at->get(), TRUE) != FALSE;
      gst_bin_remove(bin.get(), at->get());
      if (was_unlocked) gst_element_set_locked_state(at->get(), FALSE);
    }
  };
  const auto add = [bin, elements, counts_sinks, remove_until,
                    runner = env.runner().shared_from_this()] {
    for (const Element& element : elements) {
      HideStateChange(element.get());
      if (gst_bin_add(bin.get(), element.get()) == FALSE) {
        remove_until(element);
        return element;
      }
      if (runner->IsBusy({element.get(), Track::kState})) HideErrorsOfRemoval(element.get());
    }
    if (counts_sinks) CountSinks(GST_ELEMENT(bin.get()), SinkCount::kAll);
    return Element();
  };
  return ChangeGraph(env, bin.get(), bin.get(), add, [remove_until](const Element& refused) {
    if (!refused) remove_until({});
  });
}

void TakeOut(GstBin* bin, GstElement* element) {
  std::vector<std::pair<Ref<GstPad>, Ref<GstPad>>> links;
  for (const auto& pad : Collect<GstPad>(gst_element_iterate_pads(element))) {
    if (const auto peer = Adopt(gst_pad_get_peer(pad.get())))
      links.push_back(GST_PAD_IS_SRC(pad.get()) ? std::pair(pad, peer) : std::pair(peer, pad));
  }
  gst_bin_remove(bin, element);
  for (const auto& [source, sink] : links) NoteFormerPeer(source.get(), sink.get());
}

// Remove first, stop later: a stopped element that is still linked would stop those upstream.
void RemoveElements(Env& env, const Ref<GstBin>& bin, const std::vector<Element>& elements) {
  // Keep a removed element's messages in order.
  for (const Element& element : elements) ShareSender(element.get(), bin.get());
  ChangeOrQueue(env, bin.get(), [bin, elements] {
    for (const Element& element : elements) {
      // A state change of the bin that is under way could otherwise start it again.
      gst_element_set_locked_state(element.get(), TRUE);
      // Detach the bus before unlinking, which a streaming thread would report as a pipeline error.
      gst_element_set_bus(element.get(), nullptr);
    }
    for (const Element& element : elements) TakeOut(bin.get(), element.get());
  });
}

Id StopRemoved(Env& env, const Ref<GstBin>& bin, const Element& element) {
  // The removal may still be queued.
  const auto removed = std::make_shared<std::promise<void>>();
  const std::shared_future<void> after = removed->get_future();
  ChangeOrQueue(env, bin.get(), [removed] { removed->set_value(); });
  // A syncState() that was still queued may have unlocked it.
  env.runner().Submit({element.get(), Track::kState},
                      [element] { gst_element_set_locked_state(element.get(), TRUE); });
  Stop(env, element, after);
  return StartObjectJob(env, {element.get(), Track::kState}, [element] {
    return gst_element_set_locked_state(element.get(), FALSE) != FALSE;
  });
}

bool IsHeldDownstream(Env&, const Element& element) {
  return AwaitsIdleSrcPads(GST_OBJECT(element.get()));
}

}  // namespace

void ExportMembership(Exports& exports) {
  exports.Add<AddElements>("addElements")
      .Add<RemoveElements>("removeElements")
      .Add<StopRemoved>("stopRemoved")
      .Add<IsHeldDownstream>("isHeldDownstream");
}

}  // namespace gstnode
