// A tee passes the flow error of one branch upstream. A muxer that receives it gives up, and the
// copies on the other branches never get their index.
//
// Upstream: gst_tee_handle_data in gsttee.c.
// Versions: 1.20 to 1.28.
// Test: "spares the other copy", in test/pipeline/run/recordings.test.ts.
#pragma once

#include <gst/gst.h>

namespace gstnode {

// For each message, on the thread that posts it. An element posts its error before it returns it,
// so this is in time to cut the branch off at its tee, for the rest of the run.
void CutOffFailedBranch(GstMessage* message);

}  // namespace gstnode
