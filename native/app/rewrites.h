// Finds the buffers with which a muxer writes over its header, by going back in a stream of bytes.
#pragma once

#include <gst/gst.h>

#include <algorithm>
#include <atomic>
#include <mutex>
#include <optional>
#include <vector>

#include "runtime/ref.h"

namespace gstnode {

class Rewrites {
 public:
  // These two are for the thread that streams into the sink.

  void OnEvent(GstEvent* event) {
    if (event->type == GST_EVENT_STREAM_START || event->type == GST_EVENT_FLUSH_STOP)
      position_.reset();
    if (event->type != GST_EVENT_SEGMENT) return;
    const GstSegment* segment = nullptr;
    gst_event_parse_segment(event, &segment);
    if (segment->format != GST_FORMAT_BYTES) return;
    if (!position_) end_ = segment->start;
    position_ = segment->start;
  }

  void OnBuffer(GstBuffer* buffer, gsize size) {
    if (!position_) position_ = end_ = 0;
    if (*position_ < end_) {
      const std::lock_guard lock(mutex_);
      // Limit the list, since a buffer that the sink drops is never taken from it.
      if (found_.size() == kMaxFound) found_.erase(found_.begin());
      found_.push_back(Retain(buffer));
      has_found_ = true;
    }
    *position_ += size;
    end_ = std::max(end_, *position_);
  }

  // Whether a pulled buffer is a rewrite.
  bool Take(GstBuffer* buffer) {
    if (!has_found_) return false;
    const std::lock_guard lock(mutex_);
    const auto at = std::find_if(found_.begin(), found_.end(),
                                 [buffer](const auto& found) { return found.get() == buffer; });
    if (at == found_.end()) return false;
    found_.erase(at);
    has_found_ = !found_.empty();
    return true;
  }

 private:
  static constexpr std::size_t kMaxFound = 1024;

  // The byte offset of the next buffer, once the stream has begun, and the highest offset so far.
  std::optional<guint64> position_;
  guint64 end_ = 0;

  std::mutex mutex_;
  std::atomic<bool> has_found_{false};
  std::vector<Ref<GstBuffer>> found_;
};

}  // namespace gstnode
