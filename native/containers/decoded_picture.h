#pragma once

#include "containers/demuxer.h"

namespace gstnode::containers {

// Normalises a decoder's frames for the other elements: a pixel format that a buffer can have, an
// explicit range, matrix and pixel aspect ratio, and only side data about colour.
class DecodedPictures {
 public:
  explicit DecodedPictures(const Demuxer& demuxer);

  Frame Complete(const AVFrame& decoded);

 private:
  Frame Converted(const AVFrame& frame);
  void DropNeedlessAlpha(AVFrame& frame);
  void KeepColorData(AVFrame& frame);

  // The container's, which overrules that of each frame.
  AVRational pixel_aspect_;
  // For frames that state none.
  AVColorSpace usual_matrix_;
  bool has_unused_alpha_;
  bool has_been_transparent_ = false;
  // Side data that comes once, from the container or a key frame, and applies to later frames.
  std::map<AVFrameSideDataType, std::vector<std::uint8_t>> lasting_;
  Owned<SwsContext, sws_freeContext> converter_;
};

}  // namespace gstnode::containers
