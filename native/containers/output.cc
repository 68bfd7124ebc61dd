#include "containers/output.h"

#include <fcntl.h>
#include <glib/gstdio.h>

#include <cerrno>

#include "containers/errors.h"
#include "containers/file.h"

#ifndef G_OS_WIN32
#include <sys/file.h>
#endif

namespace gstnode::containers {
namespace {

// A file lock marks a part file as in use: it ends with its process and, unlike a process id, works
// across containers and machines. Windows needs none, since it cannot remove an open file.
void RemoveIfAbandoned(const std::string& path) {
#ifndef G_OS_WIN32
  const File file(path, O_RDWR | O_NOFOLLOW);
  if (!file || flock(file.descriptor(), LOCK_EX | LOCK_NB) != 0) return;
#endif
  g_unlink(path.c_str());
}

void SweepPartFiles(const std::string& folder) {
  const Owned<GDir, g_dir_close> entries(g_dir_open(folder.c_str(), 0, nullptr));
  while (const gchar* name = entries ? g_dir_read_name(entries.get()) : nullptr) {
    if (g_str_has_prefix(name, ".gst-node-") && g_str_has_suffix(name, ".part"))
      RemoveIfAbandoned(folder + G_DIR_SEPARATOR_S + name);
  }
}

File CreateLocked(const std::string& path, int mode) {
  for (;;) {
    File file(path, O_RDWR | O_CREAT | O_EXCL, mode != 0 ? mode : 0666);
    if (!file) throw Error(GST_RESOURCE_ERROR_OPEN_WRITE, g_strerror(errno));
#ifndef G_OS_WIN32
    flock(file.descriptor(), LOCK_EX);
    // Another job may have removed the file as abandoned just before it was locked.
    if (g_file_test(path.c_str(), G_FILE_TEST_EXISTS) == FALSE) continue;
    if (mode != 0) fchmod(file.descriptor(), mode);
#endif
    return file;
  }
}

class WrittenFileReader : public ByteIo {
 public:
  explicit WrittenFileReader(const File& file) : ByteIo(Direction::kRead, true), file_(file) {}

 private:
  int ReadAt(std::int64_t offset, std::uint8_t* into, int size) override {
    const int count = file_.ReadAt(offset, into, size);
    if (count < 0) throw Error(GST_RESOURCE_ERROR_WRITE, g_strerror(errno));
    return count;
  }

  const File& file_;
};

class PartFile : public Destination {
 public:
  PartFile(const Fields& settings, const std::atomic<bool>& is_stopping)
      : Destination(true), is_stopping_(is_stopping) {
    const std::string path = settings.Text("location");
    SweepPartFiles(AdoptString(g_path_get_dirname(path.c_str())));
    file_ = CreateLocked(path, static_cast<int>(settings.Number("mode")));
  }

  AVIOContext* OpenForReading() override { return reader_.context(); }

  void Finish() override {
    reader_.Check();
#ifdef G_OS_WIN32
    // Windows cannot rename a file that is open.
    file_ = File();
#endif
  }

 private:
  void WriteAt(std::int64_t offset, const std::uint8_t* data, int size) override {
    if (is_stopping_) throw Stopped();
    if (file_.WriteAt(offset, data, size) >= 0) return;
    const int cause = errno;
    throw Error(cause == ENOSPC ? GST_RESOURCE_ERROR_NO_SPACE_LEFT : GST_RESOURCE_ERROR_WRITE,
                g_strerror(cause));
  }

  std::int64_t Size() override { return file_.Size(); }

  const std::atomic<bool>& is_stopping_;
  File file_;
  WrittenFileReader reader_{file_};
};

class SignalWriter : public Destination {
 public:
  SignalWriter(GstElement* element, const std::atomic<bool>& is_stopping)
      : Destination(false), element_(element), is_stopping_(is_stopping) {}

 private:
  void WriteAt(std::int64_t, const std::uint8_t* data, int size) override {
    const Owned<GBytes, g_bytes_unref> bytes(g_bytes_new(data, size));
    gboolean is_written = FALSE;
    if (!is_stopping_) g_signal_emit_by_name(element_, "write", bytes.get(), &is_written);
    if (is_stopping_) throw Stopped();
    if (is_written == FALSE) throw Error(GST_RESOURCE_ERROR_WRITE, "its bytes were not taken");
  }

  GstElement* element_;
  const std::atomic<bool>& is_stopping_;
};

}  // namespace

void InstallOutputSignal(GType type) {
  // The handler returns false if the job has failed.
  g_signal_new("write", type, G_SIGNAL_RUN_LAST, 0, nullptr, nullptr, nullptr, G_TYPE_BOOLEAN, 1,
               G_TYPE_BYTES);
}

std::unique_ptr<Destination> OpenDestination(GstElement* element, const Fields& settings,
                                             const std::atomic<bool>& is_stopping) {
  if (settings.Has("location")) return std::make_unique<PartFile>(settings, is_stopping);
  return std::make_unique<SignalWriter>(element, is_stopping);
}

}  // namespace gstnode::containers
