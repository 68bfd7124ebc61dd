#include "values/block_cache.h"

#include <algorithm>
#include <new>

namespace gstnode {
namespace {

// One being filled, one queued and one in use.
constexpr std::size_t kMaxSpare = 3;
// No EOS ever clears the shared cache, so limit it. This holds three 1080p frames or one of 4K.
constexpr gsize kMaxSharedSpare = gsize{32} << 20;

}  // namespace

// The memory of one buffer, which goes back to its cache when the buffer is done with.
struct BlockCache::Block {
  ~Block() {
    const auto home = cache.lock();
    if (!home) return;
    const std::lock_guard lock(home->mutex_);
    const std::size_t most = std::min(kMaxSpare, home->max_spare_bytes_ / size);
    if (memory && size == home->size_ && home->spare_.size() < most) {
      home->spare_.push_back(std::move(memory));
    }
  }

  std::weak_ptr<BlockCache> cache;
  Owned<void> memory;
  gsize size = 0;
};

Ref<GstBuffer> BlockCache::NewBuffer(gsize size) {
  if (size < kLargeBlock) return Adopt(gst_buffer_new_allocate(nullptr, size, nullptr));
  const auto block = std::make_shared<Block>();
  block->cache = weak_from_this();
  block->size = size;
  {
    const std::lock_guard lock(mutex_);
    if (std::exchange(size_, size) != size) spare_.clear();
    if (!spare_.empty()) {
      block->memory = std::move(spare_.back());
      spare_.pop_back();
    }
  }
  if (!block->memory) block->memory.reset(g_try_malloc0(size));
  if (!block->memory) throw std::bad_alloc();
  return Adopt(gst_buffer_new_wrapped_full(GstMemoryFlags{}, block->memory.get(), size, 0, size,
                                           UserData<Block>::New(block), UserData<Block>::Destroy));
}

void BlockCache::Clear() {
  const std::lock_guard lock(mutex_);
  size_ = 0;
  spare_.clear();
}

BlockCache& SharedBlockCache() {
  // Never destroyed: other threads run on during exit().
  static const auto& cache =
      *std::make_unique<std::shared_ptr<BlockCache>>(std::make_shared<BlockCache>(kMaxSharedSpare))
           .release();
  return *cache;
}

}  // namespace gstnode
