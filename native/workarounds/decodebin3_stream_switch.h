// decodebin3 unlinks the old stream before the new one has told the demuxer that it is linked. A
// demuxer that pushes in between finds all its streams unlinked, and fails. It also follows a null
// pointer if a stream is selected that has yet to begin.
//
// Upstream: reassign_slot (later mq_slot_reassign) and handle_stream_switch, in gstdecodebin3.c.
// Versions: 1.20 to 1.28 for the first fault. The second is fixed in 1.24.1.
// Test: "no switch fails for the moment in which both tracks are unlinked", in
// test/pipeline/control/streams.test.ts.
#pragma once

#include <gst/gst.h>

#include <string>
#include <vector>

namespace gstnode {

// Hides GST_FLOW_NOT_LINKED from the demuxer until one of the streams `ids` flows. Call it before
// they are selected in `root`.
void BridgeStreamSwitch(GstElement* root, const std::vector<std::string>& ids);

}  // namespace gstnode
