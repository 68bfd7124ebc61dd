#include "containers/byte_io.h"

namespace gstnode::containers {
namespace {

constexpr int kIoBufferSize = 1 << 16;

}  // namespace

template <class Work>
auto ByteIo::Call(void* opaque, const Work& work) -> decltype(work(std::declval<ByteIo&>())) {
  auto& self = *static_cast<ByteIo*>(opaque);
  try {
    if (!self.failure_) return work(self);
  } catch (...) {
    self.failure_ = std::current_exception();
  }
  return AVERROR_EXIT;
}

ByteIo::ByteIo(Direction direction, bool is_seekable) {
  const auto read = [](void* opaque, std::uint8_t* into, int size) {
    return Call(opaque, [=](ByteIo& self) {
      const int count = self.ReadAt(self.position_, into, size);
      self.position_ += count;
      return count > 0 ? count : AVERROR_EOF;
    });
  };
  const auto write = [](void* opaque, WrittenBytes data, int size) {
    return Call(opaque, [=](ByteIo& self) {
      self.WriteAt(self.position_, data, size);
      self.position_ += size;
      return size;
    });
  };
  const auto seek = [](void* opaque, std::int64_t offset, int whence) {
    return Call(opaque, [=](ByteIo& self) -> std::int64_t {
      if ((whence & ~AVSEEK_FORCE) == SEEK_SET && offset >= 0) return self.position_ = offset;
      const std::int64_t size = whence == AVSEEK_SIZE ? self.Size() : -1;
      return size >= 0 ? size : AVERROR(ENOSYS);
    });
  };
  const bool writes = direction == Direction::kWrite;
  Owned<std::uint8_t, av_free> buffer(
      static_cast<std::uint8_t*>(Allocated(av_malloc(kIoBufferSize))));
  io_.reset(Allocated(avio_alloc_context(buffer.get(), kIoBufferSize, writes ? 1 : 0, this,
                                         writes ? nullptr : +read, writes ? +write : nullptr,
                                         is_seekable ? +seek : nullptr)));
  io_->buffer = buffer.release();
}

}  // namespace gstnode::containers
