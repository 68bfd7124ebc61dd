#pragma once

#include <gst/audio/audio.h>
#include <gst/video/video.h>

#include <optional>
#include <variant>
#include <vector>

#include "runtime/convert.h"

namespace gstnode {

// What the buffers of a stream share: their caps, their segment, and how they are laid out. Caps
// give the default layout, and a buffer's metas override it.
class Format {
 public:
  // Returns whether anything differs from the last call. Any argument may be null.
  bool Update(GstCaps* caps, GstBuffer* buffer, const GstSegment* segment = nullptr);
  Napi::Value ToJs(Env& env) const;

  GstCaps* caps() const { return caps_.get(); }
  // Null unless the caps are of that kind, and raw.
  const GstVideoInfo* video() const { return std::get_if<GstVideoInfo>(&info_); }
  const GstAudioInfo* audio() const { return std::get_if<GstAudioInfo>(&info_); }

 private:
  struct Plane {
    gsize offset;
    gssize stride;
    gsize row_size;  // Without padding.
    gsize rows;

    bool operator==(const Plane& other) const {
      return offset == other.offset && stride == other.stride && row_size == other.row_size &&
             rows == other.rows;
    }
  };

  void ReadCaps();
  static std::vector<Plane> PlanesOf(const GstVideoInfo& info, GstBuffer* buffer);
  static std::vector<Plane> PlanesOf(const GstAudioInfo& info, GstBuffer* buffer);

  bool is_known_ = false;
  Ref<GstCaps> caps_;
  std::optional<GstSegment> segment_;
  std::variant<std::monostate, GstVideoInfo, GstAudioInfo> info_;
  std::vector<Plane> planes_;
};

// The crop meta that places the picture of `info` within a larger frame, or null. Such a crop is
// part of the layout, whereas a crop within the picture is only a hint for a sink.
const GstVideoCropMeta* CropOf(const GstVideoInfo& info, GstBuffer* buffer);

// A segment is passed to JS as raw bytes, which JS only hands back.
template <>
struct Convert<GstSegment> {
  static Napi::Value ToJs(Env& env, const GstSegment& segment);
  static GstSegment FromJs(Env& env, Napi::Value value);
};

}  // namespace gstnode
