// A bin posts EOS only if the last state-changed that it has finished posting was for PLAYING. The
// thread that prerolled may finish posting PAUSED after another has set it playing, and then the
// EOS never comes.
//
// Upstream: posted_playing in gst_bin_post_message, in gstbin.c.
// Versions: 1.20 to 1.28.
// Test: "each run ends once", in test/pipeline/playback.test.ts.
#pragma once

#include <gst/gst.h>

namespace gstnode {

// Makes a playing pipeline recheck whether all its sinks have had EOS. Call it at the prerolling
// thread's async-done. A child bin with async-handling=true has the same race, but its async-done
// does not reach the pipeline's bus.
void RepostPlaying(GstElement* pipeline);

// Whether the message that this thread is posting comes from RepostPlaying, and can be ignored.
bool IsRepost(const GstMessage* message);

}  // namespace gstnode
