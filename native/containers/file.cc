#include "containers/file.h"

#include <fcntl.h>
#include <glib/gstdio.h>

#include <cerrno>

#ifdef G_OS_WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

namespace gstnode::containers {
namespace {

#ifdef G_OS_WIN32
constexpr int kOpenFlags = O_BINARY | O_NOINHERIT;
constexpr auto kSeekFile = _lseeki64;
#else
// Opening a named pipe would otherwise wait for its other end.
constexpr int kOpenFlags = O_CLOEXEC | O_NONBLOCK;
constexpr auto kSeekFile = lseek;
#endif

template <class Call>
int UntilUninterrupted(const Call& call) {
  for (;;) {
    const auto result = call();
    if (result >= 0 || errno != EINTR) return static_cast<int>(result);
  }
}

}  // namespace

File::File(const std::string& path, int flags, int mode)
    : descriptor_(g_open(path.c_str(), flags | kOpenFlags, mode)) {}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::int64_t File::Size() const { return kSeekFile(descriptor_, 0, SEEK_END); }

int File::ReadAt(std::int64_t offset, std::uint8_t* into, int size) const {
  // A damaged index can give an impossible offset. Treat that as the end of the file.
  if (kSeekFile(descriptor_, offset, SEEK_SET) < 0) return errno == EINVAL ? 0 : -1;
  return UntilUninterrupted([&] { return read(descriptor_, into, size); });
}

int File::WriteAt(std::int64_t offset, const std::uint8_t* data, int size) const {
  if (kSeekFile(descriptor_, offset, SEEK_SET) < 0) return -1;
  for (int done = 0; done < size;) {
    const int count =
        UntilUninterrupted([&] { return write(descriptor_, data + done, size - done); });
    if (count < 0) return -1;
    done += count;
  }
  return size;
}

}  // namespace gstnode::containers
