// What a source can find out about its input, in place of putting out a track.
#pragma once

#include "containers/input.h"

namespace gstnode::containers {

// Its streams, tags, chapters and duration. lib/media/inputs/description.ts has the fields.
Record Describe(const Input& input);

// The `time` at which it ends, by reading all its packets.
Record MeasureDuration(const Input& input);

// The `time` of the key frame with which a copy from `start` begins.
Record FindKeyFrame(const Input& input);

}  // namespace gstnode::containers
