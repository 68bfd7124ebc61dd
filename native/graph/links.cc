// Links between pads and between elements, and the pads that are made for them.
#include "modules.h"
#include "object/object.h"
#include "object/object_call.h"
#include "object/sender.h"
#include "state/former_peer.h"
#include "values/value.h"
#include "workarounds/link_guard.h"
#include "workarounds/tee_sticky_events.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;
using Pad = Ref<GstPad>;

Pad RequestPad(Env& env, const Element& element, const std::string& name) {
  return ChangeGraph(
      env, element.get(), element.get(),
      [element, name] { return RequestPadOf(element.get(), name.c_str()); },
      [element](const Pad& pad) {
        if (pad) gst_element_release_request_pad(element.get(), pad.get());
      });
}

// Returns a job, or no id if the pad has already been released.
Id ReleasePad(Env& env, const Element& element, const Pad& pad) {
  const auto release = [element, pad] {
    if (gst_object_has_as_parent(GST_OBJECT(pad.get()), GST_OBJECT(element.get())) == FALSE) {
      return false;
    }
    gst_element_release_request_pad(element.get(), pad.get());
    return true;
  };
  // Deactivating a sink pad waits for its streaming thread. A source pad is released at once: a tee
  // ignores the flow return of a stopping branch only if the branch's pad is already released.
  if (GST_PAD_IS_SINK(pad.get()) && IsStarted(env, element.get())) {
    return StartObjectJob(env, {pad.get(), Track::kState}, release);
  }
  return ChangeOrQueue(env, element.get(), release);
}

Pad AddGhostPad(Env& env, const Element& bin, const std::string& name, const Pad& target) {
  return ChangeGraph(
      env, bin.get(), target.get(),
      [bin, name, target] {
        auto ghost = Pad::Sink(gst_ghost_pad_new(name.c_str(), target.get()));
        return ghost && gst_element_add_pad(bin.get(), ghost.get()) != FALSE ? ghost : Pad();
      },
      [bin](const Pad& ghost) {
        if (!ghost) return;
        gst_ghost_pad_set_target(GST_GHOST_PAD(ghost.get()), nullptr);
        gst_element_remove_pad(bin.get(), ghost.get());
      });
}

const char* LinkPads(Env& env, const Pad& source, const Pad& sink) {
  const GstPadLinkReturn result = ChangeGraph(
      env, source.get(), sink.get(),
      [source, sink] {
        const LinkGuard guard;
        const GstPadLinkReturn result = gst_pad_link(source.get(), sink.get());
        guard.Check();
        return result;
      },
      [source, sink](GstPadLinkReturn result) {
        if (result == GST_PAD_LINK_OK) gst_pad_unlink(source.get(), sink.get());
      });
  return EnumNick(GST_TYPE_PAD_LINK_RETURN, result);
}

Id UnlinkPads(Env& env, const Pad& source, const Pad& sink) {
  return ChangeOrQueue(env, source.get(), [source, sink] {
    if (gst_pad_unlink(source.get(), sink.get()) != FALSE) NoteFormerPeer(source.get(), sink.get());
  });
}

bool IsWithin(const Pad& pad, const Element& element) {
  return gst_object_has_as_ancestor(GST_OBJECT(pad.get()), GST_OBJECT(element.get())) != FALSE;
}

// Removes the links, capsfilter and pads that were made to link two elements. Changes inside the
// elements are left for them to undo.
void UndoLink(const Element& source, const Element& sink, const LinkGuard::Record& record) {
  for (const auto& [from, to] : record.links) {
    if (IsWithin(from, sink) || IsWithin(to, source)) continue;
    gst_pad_unlink(from.get(), to.get());
    const auto filter = Adopt(gst_pad_get_parent_element(from.get()));
    if (!filter || filter.get() == source.get() || GST_IS_BIN(filter.get())) continue;
    const auto bin = Adopt(gst_object_get_parent(GST_OBJECT(filter.get())));
    if (bin) gst_bin_remove(GST_BIN(bin.get()), filter.get());
    gst_element_set_state(filter.get(), GST_STATE_NULL);
  }
  for (const Pad& pad : record.new_pads) {
    const auto owner = Adopt(gst_pad_get_parent_element(pad.get()));
    if (owner.get() == source.get() || owner.get() == sink.get()) {
      gst_element_release_request_pad(owner.get(), pad.get());
    } else if (owner && GST_IS_GHOST_PAD(pad.get()) && !IsWithin(pad, source) &&
               !IsWithin(pad, sink)) {
      gst_element_remove_pad(owner.get(), pad.get());
    }
  }
}

bool LinkElements(Env& env, const Element& source, const std::optional<std::string>& pad,
                  const Element& sink, const std::optional<std::string>& sink_pad,
                  const Ref<GstCaps>& filter) {
  const auto link = [=]() -> std::optional<LinkGuard::Record> {
    const LinkGuard guard;
    const Pad requested = pad ? Pad() : RequestPadForLink(source.get());
    const char* name = requested ? GST_OBJECT_NAME(requested.get()) : OrNull(pad);
    const gboolean linked = gst_element_link_pads_filtered(source.get(), name, sink.get(),
                                                           OrNull(sink_pad), filter.get());
    if (requested && linked == FALSE)
      gst_element_release_request_pad(source.get(), requested.get());
    guard.Check();
    if (linked == FALSE) return std::nullopt;
    return guard.record();
  };
  const auto undo = [source, sink](const std::optional<LinkGuard::Record>& record) {
    if (record) UndoLink(source, sink, *record);
  };
  return ChangeGraph(env, source.get(), sink.get(), link, undo).has_value();
}

}  // namespace

void ExportLinks(Exports& exports) {
  exports.Add<RequestPad>("requestPad")
      .Add<ReleasePad>("releasePad")
      .Add<AddGhostPad>("addGhostPad")
      .Add<LinkPads>("linkPads")
      .Add<UnlinkPads>("unlinkPads")
      .Add<LinkElements>("linkElements");
}

}  // namespace gstnode
