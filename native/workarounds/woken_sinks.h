// When pausing, a sink mistakes a thread that has not yet woken from the last preroll for a new
// preroll. That thread then keeps playing, and in a full appsink blocks the next play().
//
// Upstream: have_preroll in gst_base_sink_change_state, in gstbasesink.c.
// Versions: 1.20 to 1.28.
// Test: "play() and pause() can take turns quickly", in test/pipeline/races.test.ts.
#pragma once

#include <gst/gst.h>

namespace gstnode {

// Waits for such threads to wake. Call in a job, before a pause.
void AwaitWokenSinks(GstElement* pipeline);

}  // namespace gstnode
