#pragma once

#include <gst/gst.h>

#include <vector>

#include "values/buffer.h"
#include "values/format.h"

namespace gstnode {

// Buffers passed to JS in one call. Small ones are copied into one block, which is cheaper than
// wrapping them; a large one is held by ParkBuffer, and ends the batch.
class SampleBatch {
 public:
  static constexpr gsize kLargeBuffer = gsize{16} << 10;

  // `format` is what JS was last told of this stream.
  SampleBatch(Env& env, Format& format) : env_(env), format_(format) {}

  // `caps` and `segment` may be null.
  void Add(Ref<GstBuffer> buffer, GstCaps* caps, const GstSegment* segment);
  // Parks it whatever its size, so that it can be lent.
  void AddWhole(Ref<GstBuffer> buffer, GstCaps* caps, const GstSegment* segment);
  // Notes that the last buffer is meant to replace bytes that came earlier in the stream.
  void MarkRewrite() { rows_.back().flags |= kRewrite; }
  bool IsFull() const;
  std::size_t size() const { return rows_.size(); }

  // `use` and `owner` are for ParkBuffer.
  Napi::Value ToJs(Use use, Id owner);

 private:
  // lib/core/values/sample-batch.ts reads these.
  struct Row {
    GstClockTime pts;
    GstClockTime dts;
    GstClockTime duration;
    guint64 offset;
    guint64 offset_end;
    guint32 flags;
    guint32 size;
  };

  // Reuses one of GstMiniObject's flag bits, which are not passed to JS.
  static constexpr guint32 kRewrite = 1;

  void AddRow(GstBuffer* buffer, GstCaps* caps, const GstSegment* segment, gsize copied);

  Env& env_;
  Format& format_;
  std::vector<Row> rows_;
  std::vector<Ref<GstBuffer>> small_;
  gsize small_bytes_ = 0;
  std::vector<Napi::Value> metas_;
  std::vector<Napi::Value> format_changes_;
  Ref<GstBuffer> large_;
};

// One buffer that the pipeline may still use, as a value. Any argument may be null.
Napi::Value SampleToJs(Env& env, GstBuffer* buffer, GstCaps* caps, const GstSegment* segment);
Napi::Value SampleToJs(Env& env, GstSample* sample);

}  // namespace gstnode
