// decodebin3 creates its parser when its input is linked, and drops it when stopped, so it cannot
// play a second time.
//
// Upstream: gst_decodebin3_input_pad_link and gst_decodebin3_reset, in gstdecodebin3.c.
// Versions: 1.22 to 1.28.
// Test: "%s plays again", in test/pipeline/links.test.ts.
#pragma once

#include <gst/gst.h>

#include "runtime/ref.h"

namespace gstnode {

// Relinks the inputs of each decodebin3. Call in a job, before a stopped pipeline starts.
void RelinkDecodebin3(const Ref<GstElement>& pipeline);

}  // namespace gstnode
