#pragma once

#include <gst/gst.h>

#include <memory>
#include <mutex>
#include <vector>

#include "runtime/ref.h"

namespace gstnode {

// Memory for the buffers of one stream. malloc gives large blocks back to the system, and faulting
// a frame's pages in again costs five times as much as filling them, so a few are kept for reuse.
class BlockCache : public std::enable_shared_from_this<BlockCache> {
 public:
  // Below this size, malloc reuses memory well enough, and a failed allocation is fatal anyway.
  static constexpr gsize kLargeBlock = gsize{128} << 10;

  // `max_spare_bytes` bounds what it keeps while nobody uses it.
  explicit BlockCache(gsize max_spare_bytes = G_MAXSIZE) : max_spare_bytes_(max_spare_bytes) {}

  // A buffer of uninitialised bytes; a large one has zeros, or what an earlier one held. Unlike
  // GStreamer's allocator, this throws rather than aborts.
  Ref<GstBuffer> NewBuffer(gsize size);
  void Clear();

 private:
  struct Block;

  const gsize max_spare_bytes_;
  std::mutex mutex_;
  gsize size_ = 0;
  std::vector<Owned<void>> spare_;
};

// For the buffers that belong to no one stream.
BlockCache& SharedBlockCache();

}  // namespace gstnode
