// The query modes of a source, which return facts about the input instead of a track.
#pragma once

#include "containers/container.h"

namespace gstnode::containers {

// Its streams, tags, chapters and duration. lib/media/inputs/description.ts has the fields.
Record Describe(const Input& input);

// The streams that have turned up only since it was opened, as they can in MPEG.
std::vector<Record> DescribeLateStreams(const Container& container);

// The `time` at which it ends, by reading its packets from about `start` on.
Record MeasureDuration(const Input& input);

// The typical `time` between a video's frames, from the first few hundred. Unlike the stated rate,
// it ignores stretches where the video stands still.
Record MeasureFrameStep(const Input& input);

// The `time` of the key frame with which a copy from `start` begins.
Record FindKeyFrame(const Input& input);

}  // namespace gstnode::containers
