// Passes bytes between GStreamer's buffers and Node's.
#pragma once

#include <gst/gst.h>

#include "runtime/convert.h"
#include "values/block_cache.h"

namespace gstnode {

// A buffer that holds `bytes`. If they are the whole of `loan`, it shares that memory where that is
// safe. Otherwise they are copied.
Ref<GstBuffer> BufferOf(Env& env, BlockCache& cache, Bytes bytes, Id loan);

// Lends JS a new buffer to fill. Gives its bytes and the loan.
Napi::Value LendNew(Env& env, Ref<GstBuffer> buffer);

// Marks whether JS could keep this buffer's memory permanently. Call as the buffer enters a sink:
// after that, the sink's own references hide whether another branch has it too.
void NoteIfGivable(GstBuffer* buffer);

// What the pipeline will do with a buffer that JS is shown.
enum class Use : std::uint8_t {
  kShared,
  // The pipeline has no further use for the buffer.
  kSpent,
  // The pipeline will pass on what JS writes.
  kWritten,
};

// Parks a buffer until JS says, with `claimBuffer`, whether it wants to keep or borrow the bytes.
Id ParkBuffer(Env& env, Ref<GstBuffer> buffer, Use use, Id owner);

}  // namespace gstnode
