// What a live ramp does to a control source of points.
//
// A live ramp is written into the curve like keyframes, but it happens only once. When stream time
// goes back, all of the curve up to the ramp's end gives way to the value that the ramp has
// reached.
#pragma once

#include <gst/gst.h>

namespace gstnode {

// Notes that the points of `source` up to `end` are a live ramp, or what it has taken over from.
void MarkLiveRamp(GstControlSource* source, GstClockTime end);

// Stream time goes on at `to` instead of `from`, and so does what is left of the ramp. Keyframes
// that were set after it stay where they are.
void RewindLiveRamp(GstControlSource* source, GstClockTime from, GstClockTime to);

}  // namespace gstnode
