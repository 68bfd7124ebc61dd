// Buffers on their way from JS. lib/core/values/packet.ts has the same parts.
#pragma once

#include <gst/gst.h>

#include "runtime/convert.h"
#include "values/block_cache.h"

namespace gstnode {

struct Packet {
  Bytes bytes;
  Time pts;
  Time dts;
  Time duration;
  guint flags;
  // A sample's other fields (offsets, caps, segment, metas and so on), or null.
  Napi::Value extras;
  bool has_extras = !extras.IsNull();
};

template <>
struct Convert<Packet> {
  static Packet FromJs(Env& env, Napi::Value wire);
};

// A writable buffer. It has an origin if the extras have caps or a segment.
Ref<GstBuffer> NewBuffer(Env& env, BlockCache& cache, const Packet& packet);

// The same, with its origin as the sample's caps and segment.
Ref<GstSample> NewSample(Env& env, const Packet& packet);

// Planar audio cannot be mapped without a meta. This adds one, unless the writable buffer has it.
// `caps` may be null, or of any other kind.
void DescribePlanarAudio(GstBuffer* buffer, GstCaps* caps);

}  // namespace gstnode
