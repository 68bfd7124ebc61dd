// Converts raw audio between FFmpeg's frames and GStreamer's buffers.
#pragma once

#include <gst/audio/audio.h>

#include "containers/track.h"

namespace gstnode::containers {

// Keeps the channel mask if every position is known and GStreamer has them in the same order.
// Otherwise the mask is zero.
Channels KnownPlaces(Channels channels);

// Makes the buffers of one stream, whose samples are interleaved.
class AudioBuffers {
 public:
  // Timestamps are clamped to `earliest`. A range's first sample can lie slightly before its start,
  // where a buffer would have no stream time.
  explicit AudioBuffers(Time earliest = 0) : earliest_(earliest) {}

  // A silent buffer for samples like those of `frame`, from the one at `first`, counted from zero.
  Output New(const AVFrame& frame, std::int64_t first, std::int64_t count);
  // A copy of a frame whose `pts` is in nanoseconds.
  Output Wrap(const AVFrame& frame);

 private:
  Time earliest_;
  // It has no samples, and only keeps the format that `caps_` has.
  Frame format_;
  Ref<GstCaps> caps_;
};

bool HaveOneFormat(const AVFrame& one, const AVFrame& other);

// A copy of a buffer. Its `pts` is in nanoseconds.
Frame AudioFrameOf(const Output& sound);

// Copies `count` samples of each channel from the frame's sample `first` to the buffer's sample
// `at`.
void Interleave(const AVFrame& frame, int first, int count, GstBuffer* into, std::int64_t at);
// Fills all samples of a frame.
void Deinterleave(const std::uint8_t* samples, AVFrame& frame);

}  // namespace gstnode::containers
