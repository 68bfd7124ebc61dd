// A buffer's metas, apart from its bytes.
#pragma once

#include <gst/gst.h>

#include "runtime/convert.h"

namespace gstnode {

// Metas as JS holds them: on an empty buffer that is garbage-collected and never modified. Null if
// there are none.
struct Metas {
  Ref<GstBuffer> holder;
};

template <>
struct Convert<Metas> {
  static Napi::Value ToJs(Env& env, const Metas& metas);
  static Metas FromJs(Env& env, Napi::Value value);
};

// Whether the meta describes the content. Other metas describe the memory layout, which Format
// handles, or keep other buffers alive.
bool IsContentMeta(const GstMeta* meta);

// Copies all content metas, known to us or not, and the crop meta too if `with_crop`.
Metas MetasOf(GstBuffer* buffer, bool with_crop);

// Adds copies to a writable buffer. A timecode or a custom meta replaces one of the same type.
void AddMetas(GstBuffer* buffer, const Metas& metas);

}  // namespace gstnode
