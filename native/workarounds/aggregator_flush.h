// A mixer or muxer that is stopped in the middle of a flush is still flushing when it starts again,
// and silently drops all of its output.
//
// Upstream: only gst_aggregator_flush clears `flushing`, in gstaggregator.c.
// Versions: 1.20 to 1.28.
// Test: "plays again after a stop that had to flush it", in test/pipeline/run/recordings.test.ts.
#pragma once

#include <gst/gst.h>

namespace gstnode {

// Call for any element that gets a flush-start with no flush-stop to follow.
void NoteOpenFlush(GstElement* element);

// Call for each message, on the thread that posts it. Sends the missing flush-stop when an
// aggregator reaches PAUSED, which is before the elements upstream do.
void EndOpenFlush(GstMessage* message);

}  // namespace gstnode
