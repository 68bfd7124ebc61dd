// Sound between FFmpeg's terms and GStreamer's.
#pragma once

#include <gst/audio/audio.h>

#include "containers/av.h"

namespace gstnode::containers {

// GStreamer's channel mask for FFmpeg's channels, in the same order. It is zero for one channel,
// and for more than eight.
guint64 ChannelMaskOf(Channels channels);
Channels ChannelsIn(const GstAudioInfo& info);

// Of a frame's samples once they are interleaved.
Ref<GstCaps> AudioCapsOf(const AVFrame& frame);

// Copies `count` samples of each channel, beginning with the frame's sample `first`.
void Interleave(const AVFrame& frame, int first, int count, std::uint8_t* into);
// Fills all samples of a frame.
void Deinterleave(const std::uint8_t* samples, AVFrame& frame);

}  // namespace gstnode::containers
