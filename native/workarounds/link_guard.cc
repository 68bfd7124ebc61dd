#include "workarounds/link_guard.h"

#include <mutex>
#include <unordered_set>

#include "object/object.h"

namespace gstnode {
namespace {

constexpr guint16 kMaxPads = 1024;

thread_local LinkGuard* current = nullptr;

bool FlowsBackTo(GstPad* source) {
  std::unordered_set<GstPad*> seen;
  std::vector<Ref<GstPad>> open{Retain(source)};
  while (!open.empty()) {
    const auto peer = Adopt(gst_pad_get_peer(open.back().get()));
    open.pop_back();
    if (!peer) continue;
    for (auto& next : Collect<GstPad>(gst_pad_iterate_internal_links(peer.get()))) {
      if (next.get() == source) return true;
      if (seen.insert(next.get()).second) open.push_back(std::move(next));
    }
  }
  return false;
}

}  // namespace

void LinkGuard::Install() {
  HookSignal(GST_TYPE_PAD, "linked",
             [](GSignalInvocationHint*, guint, const GValue* params, gpointer) -> gboolean {
               auto* pad = static_cast<GstPad*>(g_value_get_object(&params[0]));
               auto* peer = static_cast<GstPad*>(g_value_get_object(&params[1]));
               if (current == nullptr || !GST_PAD_IS_SRC(pad)) return TRUE;
               if (FlowsBackTo(pad)) {
                 current->found_loop_ = true;
                 gst_pad_unlink(pad, peer);
               } else {
                 current->record_.links.emplace_back(Retain(pad), Retain(peer));
               }
               return TRUE;
             });
  HookSignal(GST_TYPE_ELEMENT, "pad-added",
             [](GSignalInvocationHint*, guint, const GValue* params, gpointer) -> gboolean {
               const auto* element = static_cast<GstElement*>(g_value_get_object(&params[0]));
               auto* pad = static_cast<GstPad*>(g_value_get_object(&params[1]));
               if (current == nullptr) return TRUE;
               current->record_.new_pads.push_back(Retain(pad));
               if (element->numpads > kMaxPads) {
                 current->found_runaway_ = true;
                 gst_pad_set_link_function(
                     pad, [](GstPad*, GstObject*, GstPad*) { return GST_PAD_LINK_REFUSED; });
               }
               return TRUE;
             });
}

LinkGuard::LinkGuard() : outer_(std::exchange(current, this)) {
  static std::once_flag installed;
  std::call_once(installed, Install);
}

LinkGuard::~LinkGuard() { current = outer_; }

void LinkGuard::Check() const {
  if (found_loop_) throw Failure("link", "The link would lead a stream back into itself");
  if (found_runaway_) {
    throw Failure("limit", "Linking would give one element more than " + std::to_string(kMaxPads) +
                               " pads; \":\" never ends when both sides have request pads");
  }
}

}  // namespace gstnode
