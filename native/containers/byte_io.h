#pragma once

#include <exception>

#include "containers/av.h"

namespace gstnode::containers {

// Custom I/O for libavformat, which treats most failures as the end of the file. So the first
// exception is kept, and whoever calls libavformat has to `Check` for it.
class ByteIo {
 public:
  ByteIo(const ByteIo&) = delete;
  ByteIo& operator=(const ByteIo&) = delete;
  virtual ~ByteIo() = default;

  AVIOContext* context() const { return io_.get(); }
  void Check() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 protected:
  enum class Direction { kRead, kWrite };

  ByteIo(Direction direction, bool is_seekable);

  // Gives some bytes, or none at the end.
  virtual int ReadAt(std::int64_t /*offset*/, std::uint8_t* /*into*/, int /*size*/) { return 0; }
  virtual void WriteAt(std::int64_t /*offset*/, const std::uint8_t* /*data*/, int /*size*/) {}
  // Negative if it is not known.
  virtual std::int64_t Size() { return -1; }

 private:
  template <class Work>
  static auto Call(void* self, const Work& work) -> decltype(work(std::declval<ByteIo&>()));

  Io io_;
  std::int64_t position_ = 0;
  std::exception_ptr failure_;
};

}  // namespace gstnode::containers
