#include "containers/errors.h"

#include <array>

#include "containers/av.h"

namespace gstnode::containers {
namespace {

// A damaged file can make FFmpeg log errors without end.
constexpr std::size_t kMaxComplaints = 16384;

thread_local Complaints* current_complaints = nullptr;

GstDebugCategory* LogCategory() {
  static GstDebugCategory* const category = [] {
    GstDebugCategory* made = nullptr;
    GST_DEBUG_CATEGORY_INIT(made, "containers", 0, "libavformat and libavcodec in gst-node");
    return made;
  }();
  return category;
}

}  // namespace

Complaints::Complaints() : outer_(std::exchange(current_complaints, this)) {
  // There is one callback for the process, and gst-libav sets its own when it is loaded.
  av_log_set_callback(Log);
}

Complaints::~Complaints() { current_complaints = outer_; }

std::string Complaints::Reason(int code) const { return last_.empty() ? WordsFor(code) : last_; }

std::string Complaints::WordAfter(const std::string& words) const {
  const std::size_t at = warnings_.find(words);
  if (at == std::string::npos) return "";
  const std::size_t from = at + words.size();
  return warnings_.substr(from, warnings_.find(' ', from) - from);
}

void Complaints::Log(void*, int level, const char* format, va_list arguments) {
  if (level > AV_LOG_WARNING) return;
  std::array<char, 512> line{};
  g_vsnprintf(line.data(), line.size(), format, arguments);
  g_strchomp(line.data());
  GST_CAT_WARNING(LogCategory(), "%s", line.data());
  Complaints* self = current_complaints;
  if (self == nullptr) return;
  if (level > AV_LOG_ERROR) {
    if (self->warnings_.size() < kMaxComplaints) self->warnings_ += line.data();
    return;
  }
  self->last_ = line.data();
  if (self->all_.size() < kMaxComplaints) self->all_ += self->last_ + "\n";
}

std::string WordsFor(int code) {
  std::array<char, AV_ERROR_MAX_STRING_SIZE> words{};
  av_strerror(code, words.data(), words.size());
  return words.data();
}

}  // namespace gstnode::containers
