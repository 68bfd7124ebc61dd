// FFmpeg's pictures in GStreamer's terms.
#pragma once

#include <gst/video/video.h>

#include "containers/track.h"

namespace gstnode::containers {

// Makes the buffers of one track. They share the decoder's memory, and have a video meta.
class FrameWrapper {
 public:
  // Progressive frames are scaled to `width` and `height`, unless those are zero.
  FrameWrapper(AVRational frame_rate, int width, int height)
      : frame_rate_(frame_rate), width_(width), height_(height) {}

  Output Wrap(const AVFrame& frame, Time time, Time duration);

 private:
  Frame Converted(const AVFrame& frame);

  AVRational frame_rate_;
  int width_;
  int height_;
  Owned<SwsContext, sws_freeContext> converter_;
  GstVideoInfo info_{};
  Ref<GstCaps> caps_;
  bool has_been_interlaced_ = false;
};

// A copy of such a buffer with GStreamer's usual layout, for elements that heed no video meta.
Ref<GstBuffer> WithUsualLayout(const Output& output);

}  // namespace gstnode::containers
