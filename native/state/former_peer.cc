#include "state/former_peer.h"

#include <atomic>
#include <memory>

#include "object/peek.h"
#include "runtime/probe.h"

namespace gstnode {
namespace {

struct FormerPeer {
  Ref<GstPad> pad;
  // Shared with a probe on that pad, which must not own the pad.
  std::shared_ptr<std::atomic<bool>> is_taken_over = std::make_shared<std::atomic<bool>>(false);
};

GQuark FormerPeerQuark() {
  static const GQuark quark = g_quark_from_static_string("gst-node-former-peer");
  return quark;
}

// In pull mode, the stream lock is held by the pad's own task.
bool IsPushedInto(GstPad* sink) {
  return GST_PAD_MODE(sink) == GST_PAD_MODE_PUSH && IsStreaming(sink);
}

std::shared_ptr<FormerPeer> FormerPeerOf(GstPad* source) {
  std::shared_ptr<FormerPeer> peer;
  // GLib calls this under a lock of its own, so that no other thread frees the data meanwhile.
  const auto share = [](gpointer data, gpointer out) -> gpointer {
    using Share = std::shared_ptr<FormerPeer>;
    if (data != nullptr) *static_cast<Share*>(out) = *static_cast<Share*>(data);
    return nullptr;
  };
  g_object_dup_qdata(G_OBJECT(source), FormerPeerQuark(), share, &peer);
  return peer;
}

}  // namespace

void NoteFormerPeer(GstPad* source, GstPad* sink) {
  // The thread may still be inside an earlier peer.
  if (!IsPushedInto(sink) || IsInFormerPeer(source)) return;
  const auto peer = std::make_shared<FormerPeer>(FormerPeer{Retain(sink)});
  Probe::Add(sink, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM | GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
             [is_taken_over = peer->is_taken_over](GstPad*, GstPadProbeInfo* info) {
               // The probe also sees a query as it returns, flagged as PULL.
               if (!IsSerialized(info) || (info->type & GST_PAD_PROBE_TYPE_PUSH) == 0)
                 return GST_PAD_PROBE_OK;
               *is_taken_over = true;
               return GST_PAD_PROBE_REMOVE;
             });
  g_object_set_qdata_full(G_OBJECT(source), FormerPeerQuark(), UserData<FormerPeer>::New(peer),
                          UserData<FormerPeer>::Destroy);
}

bool IsInFormerPeer(GstPad* source) {
  const auto peer = FormerPeerOf(source);
  return peer && !*peer->is_taken_over && IsPushedInto(peer->pad.get());
}

}  // namespace gstnode
