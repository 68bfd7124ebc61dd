#include "workarounds/decodebin3_relink.h"

#include "graph/topology.h"
#include "object/object.h"

namespace gstnode {

void RelinkDecodebin3(const Ref<GstElement>& pipeline) {
  for (const Ref<GstElement>& part : PartsOf(pipeline)) {
    if (!HasType(part.get(), "GstDecodebin3")) continue;
    for (const auto& input : SinkPadsOf(part)) {
      const auto peer = Adopt(gst_pad_get_peer(input.get()));
      if (!peer || Adopt(gst_ghost_pad_get_target(GST_GHOST_PAD(input.get())))) continue;
      gst_pad_unlink(peer.get(), input.get());
      gst_pad_link_full(peer.get(), input.get(), GST_PAD_LINK_CHECK_NOTHING);
    }
  }
}

}  // namespace gstnode
