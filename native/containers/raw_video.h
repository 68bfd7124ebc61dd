// FFmpeg's pictures in GStreamer's terms.
#pragma once

#include <gst/video/video.h>

#include "containers/track.h"

namespace gstnode::containers {

// Makes the buffers of one track. They share the decoder's memory, and have a video meta.
class FrameWrapper {
 public:
  explicit FrameWrapper(AVRational frame_rate) : frame_rate_(frame_rate) {}

  Output Wrap(const AVFrame& frame, Time time, Time duration);

 private:
  Frame InKnownFormat(const AVFrame& frame);

  AVRational frame_rate_;
  Owned<SwsContext, sws_freeContext> converter_;
  GstVideoInfo info_{};
  Ref<GstCaps> caps_;
  bool has_been_interlaced_ = false;
};

// A copy of such a buffer with GStreamer's usual layout, for elements that heed no video meta.
Ref<GstBuffer> WithUsualLayout(const Output& output);

}  // namespace gstnode::containers
