// A base source aborts the process if it is flushed just as its thread takes an EOS, and a stop or
// another EOS would flush it.
//
// Upstream: the assertion of has_pending_eos in gst_base_src_loop, in gstbasesrc.c.
// Versions: 1.20 to 1.28.
// Test: "concurrent EOS events post one EOS", in test/pipeline/races.test.ts.
#pragma once

#include <gst/base/base.h>

#include "runtime/ref.h"

namespace gstnode {

// Sends EOS unless the source has had one, and waits briefly for it to be handled. Call in a job.
gboolean EndSource(GstBaseSrc* source, Ref<GstEvent> eos);

}  // namespace gstnode
