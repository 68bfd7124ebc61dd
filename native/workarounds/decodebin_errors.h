// decodebin drops the errors of an element that it is trying out. A demuxer's own thread can fail
// within that moment, and the pipeline then waits for ever.
//
// Upstream: connect_pad, in gstdecodebin2.c and gstparsebin.c.
// Versions: 1.20 to 1.28.
// Test: "a truncated file", in test/pipeline/playback.test.ts.
#pragma once

#include <gst/gst.h>

#include <functional>

namespace gstnode {

// Calls `see` with each error within a decodebin of `pipeline`, on the thread that posts it.
void WatchDecodebinErrors(GstElement* pipeline, std::function<void(GstMessage*)> see);

}  // namespace gstnode
