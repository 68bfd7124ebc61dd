#pragma once

#include <optional>

#include "containers/packets.h"

namespace gstnode::containers {

// Makes packets of what one of GStreamer's video encoders puts out. H.264 and HEVC have to come as
// byte streams.
class EncodedVideo {
 public:
  // With `has_global_header`, parameter sets go into the header alone.
  EncodedVideo(const GstCaps* caps, bool has_global_header);

  Payload Convert(GstBuffer* buffer, const GstSegment& segment);

 private:
  std::shared_ptr<StreamHeader> header_ = std::make_shared<StreamHeader>();
  std::optional<PacketFilter> filter_;
  bool is_first_ = true;
  Time next_time_ = 0;
};

}  // namespace gstnode::containers
