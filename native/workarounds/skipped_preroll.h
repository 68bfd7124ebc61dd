// A state change waits for every sink to preroll, even a sink that can get no data until the change
// is complete.
//
// Upstream: gst_base_sink_change_state, in gstbasesink.c.
// Versions: all, since it is by design.
// Test: "a sink that can get no more data until the others play", in
// test/pipeline/waiting/stalls.test.ts.
#pragma once

#include <gst/gst.h>

namespace gstnode {

// Makes such a sink complete the change as if it had async=false, and preroll at its next buffer.
// Call on the pipeline's state lane, where no seek can start another preroll meanwhile.
void SkipPrerollOf(GstElement* sink, const GstElement* pipeline);

}  // namespace gstnode
