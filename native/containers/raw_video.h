// Converts raw video between FFmpeg's frames and GStreamer's buffers.
#pragma once

#include <gst/video/video.h>

#include "containers/track.h"

namespace gstnode::containers {

// Whether frames of one of FFmpeg's pixel formats can go into buffers as they are.
bool IsPassedAsItIs(int format);

// Makes the buffers of one stream. They share the memory of their frames, and have a video meta.
// A frame's `pts` and duration are in nanoseconds.
class VideoBuffers {
 public:
  Output Wrap(Frame frame, AVRational frame_rate);

 private:
  GstVideoInfo info_{};
  Ref<GstCaps> caps_;
  bool has_been_interlaced_ = false;
};

// Throws unless the caps are of raw video.
GstVideoInfo VideoInfoOf(const Output& video);
// The frame that a buffer was made of, with its side data, or else a copy of the buffer's pixels.
Frame VideoFrameOf(const Output& video);

// Copies a buffer to GStreamer's default strides and offsets, for elements that ignore video meta.
void UseUsualLayout(Output& output);

// The pixels of a buffer, for as long as this lives.
class MappedFrame {
 public:
  MappedFrame(GstVideoInfo info, GstBuffer* buffer, GstMapFlags flags) {
    if (gst_video_frame_map(&frame_, &info, buffer, flags) == FALSE) throw std::bad_alloc();
  }
  MappedFrame(const MappedFrame&) = delete;
  MappedFrame& operator=(const MappedFrame&) = delete;
  ~MappedFrame() { gst_video_frame_unmap(&frame_); }

  GstVideoFrame* get() { return &frame_; }

 private:
  GstVideoFrame frame_{};
};

}  // namespace gstnode::containers
