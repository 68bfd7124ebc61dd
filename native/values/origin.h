// The caps and the segment that a sample had, as a meta on the buffer that is made of it.
//
// In a pipeline these travel as events. On the way back in from JS they have to wait with their
// buffer, in an appsrc's queue or an adapter. The meta is taken off before any other element sees
// it.
#pragma once

#include <gst/gst.h>

#include <optional>

#include "runtime/ref.h"

namespace gstnode {

struct Origin {
  // May be null.
  Ref<GstCaps> caps;
  // Only a segment in time format.
  std::optional<GstSegment> segment;
  // The user has changed the timestamp, so the source's own segment applies.
  bool is_retimed = false;
};

bool IsOrigin(const GstMeta* meta);

// Null if it has none.
const Origin* OriginOf(GstBuffer* buffer);

// These two are for a writable buffer.
void SetOrigin(GstBuffer* buffer, Origin origin);
Origin TakeOrigin(GstBuffer* buffer);

// The pad's current segment, if it is in time format.
std::optional<GstSegment> SegmentOn(GstPad* pad);

// Makes the source that owns `pad` send each buffer's origin segment ahead of that buffer.
void SendSegmentsOfOrigins(GstPad* pad);

}  // namespace gstnode
