// Tells a true duration from a guess.
//
// An element answers a duration query whether it has read the duration in a header, estimated it
// from a bit rate, or only noted how far it has read. So this answer, its "claim", is trusted at
// once only if the input is known to state it. Any other input is measured by reading its packets
// to the end. That stops early if the claim is stable over a large part, which a guess is only at a
// constant rate. An input that is too large to measure, and whose claim varies, has no known
// duration.
#pragma once

#include <gst/gst.h>

#include "discover/headers.h"
#include "discover/watch.h"

namespace gstnode {

// An input of up to so many bytes is always read to its end.
inline constexpr guint64 kSmallSize = 4 << 20;

// The duration of what `source` gives, or none. Call it once each stream has begun, with what had
// been `seen` by then. It may wait for more to be read.
GstClockTime TrueDuration(GstElement* pipeline, GstElement* source, const Headers& headers,
                          const Sightings& seen, Watch& watch);

}  // namespace gstnode
