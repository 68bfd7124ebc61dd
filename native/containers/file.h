#pragma once

#include <cstdint>
#include <string>
#include <utility>

namespace gstnode::containers {

// An open file, which no child process inherits. Each call that fails leaves its cause in errno.
class File {
 public:
  File() = default;
  File(const std::string& path, int flags, int mode = 0);
  File(File&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  File& operator=(File other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
  }
  ~File();

  explicit operator bool() const { return descriptor_ >= 0; }
  int descriptor() const { return descriptor_; }

  // These give -1 if they fail.
  std::int64_t Size() const;
  int ReadAt(std::int64_t offset, std::uint8_t* into, int size) const;
  int WriteAt(std::int64_t offset, const std::uint8_t* data, int size) const;

 private:
  int descriptor_ = -1;
};

}  // namespace gstnode::containers
