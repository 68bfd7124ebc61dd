// A tee copies its sticky events to a new pad before adding the pad, so the pad misses any event
// that passes in between, such as the caps or the segment.
//
// Upstream: gst_tee_request_new_pad, in gsttee.c.
// Versions: 1.20 to 1.28.
// Test: "changing the graph", in test/pipeline/races.test.ts.
#pragma once

#include <gst/gst.h>

#include "runtime/ref.h"

namespace gstnode {

// As gst_element_request_pad_simple.
Ref<GstPad> RequestPadOf(GstElement* element, const char* name);

// Requests a pad for a link from `source` if it is a started tee with no free pad. Otherwise null.
Ref<GstPad> RequestPadForLink(GstElement* source);

}  // namespace gstnode
