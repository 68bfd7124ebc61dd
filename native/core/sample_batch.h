#pragma once

#include <gst/gst.h>

#include <vector>

#include "core/buffer.h"
#include "core/format.h"

namespace gstnode {

// Buffers on their way to JS in one crossing. Small ones are copied into one block, which is
// cheaper than wrapping them; a large one is parked, and ends the batch.
class SampleBatch {
 public:
  static constexpr gsize kLargeBuffer = gsize{16} << 10;

  // `format` is what JS was last told of this stream.
  SampleBatch(Env& env, Format& format) : env_(env), format_(format) {}

  void Add(GstBuffer* buffer, GstCaps* caps);
  // Parks it whatever its size, so that it can be lent.
  void AddWhole(GstBuffer* buffer, GstCaps* caps);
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
    guint32 flags;
    guint32 size;
  };

  void AddRow(GstBuffer* buffer, GstCaps* caps, gsize copied);

  Env& env_;
  Format& format_;
  std::vector<Row> rows_;
  std::vector<guint8> bytes_;
  std::vector<Napi::Value> format_changes_;
  Ref<GstBuffer> large_;
};

// One buffer that the pipeline may still use, as a value. Both arguments may be null.
Napi::Value SampleToJs(Env& env, GstBuffer* buffer, GstCaps* caps);

}  // namespace gstnode
