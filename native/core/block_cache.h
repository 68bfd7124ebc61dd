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
  // A buffer of uninitialised bytes. Unlike GStreamer's allocator, this throws rather than aborts.
  Ref<GstBuffer> NewBuffer(gsize size);
  void Clear();

 private:
  struct Block;

  std::mutex mutex_;
  gsize size_ = 0;
  std::vector<Owned<void>> spare_;
};

// For the buffers that belong to no one stream.
BlockCache& SharedBlockCache();

}  // namespace gstnode
