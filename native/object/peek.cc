#include "object/peek.h"

#include "runtime/thread.h"

namespace gstnode {
namespace {

// Holds an object's lock, or gives up if another thread keeps it for about a millisecond.
class TryLock {
 public:
  explicit TryLock(gpointer object) : mutex_(GST_OBJECT_GET_LOCK(object)) {
    for (int tries = 1; g_mutex_trylock(mutex_) == FALSE; ++tries) {
      if (tries == kTries) {
        mutex_ = nullptr;
        return;
      }
      Nap(kPause);
    }
  }
  TryLock(const TryLock&) = delete;
  TryLock& operator=(const TryLock&) = delete;
  ~TryLock() {
    if (mutex_ != nullptr) g_mutex_unlock(mutex_);
  }

  explicit operator bool() const { return mutex_ != nullptr; }

 private:
  static constexpr int kTries = 10;
  static constexpr std::chrono::microseconds kPause{50};

  GMutex* mutex_;
};

template <class T>
std::optional<std::vector<Ref<T>>> PeekList(gpointer owner, GList* const& list) {
  const TryLock lock(owner);
  if (!lock) return std::nullopt;
  std::vector<Ref<T>> items;
  for (const GList* item = list; item != nullptr; item = item->next) {
    items.push_back(Retain(static_cast<T*>(item->data)));
  }
  return items;
}

}  // namespace

// These two read even if TryLock fails. A thread that holds the lock that long is doing other work,
// since changing a parent or a state takes only a few instructions.

Ref<GstObject> PeekParent(GstObject* object) {
  const TryLock lock(object);
  return Retain(GST_OBJECT_PARENT(object));
}

std::pair<GstState, GstState> PeekState(GstElement* element) {
  const TryLock lock(element);
  return {GST_STATE(element), GST_STATE_PENDING(element)};
}

std::optional<std::vector<Ref<GstPad>>> PeekPads(GstElement* element) {
  return PeekList<GstPad>(element, element->pads);
}

std::optional<std::vector<Ref<GstElement>>> PeekChildren(GstBin* bin) {
  return PeekList<GstElement>(bin, bin->children);
}

bool IsStreaming(GstPad* pad) {
  if (GST_PAD_STREAM_TRYLOCK(pad) == FALSE) return true;
  GST_PAD_STREAM_UNLOCK(pad);
  return false;
}

FarEnd FarEndOf(const Ref<GstPad>& start) {
  FarEnd end{start};
  for (;;) {
    end.is_blocking = end.is_blocking || gst_pad_is_blocking(end.pad.get()) != FALSE;
    end.pad = Adopt(gst_pad_get_peer(end.pad.get()));
    if (!end.pad || !GST_IS_PROXY_PAD(end.pad.get())) return end;
    end.is_blocking = end.is_blocking || gst_pad_is_blocking(end.pad.get()) != FALSE;
    end.pad = Adopt(GST_PAD_CAST(gst_proxy_pad_get_internal(GST_PROXY_PAD(end.pad.get()))));
    if (!end.pad) return end;
  }
}

}  // namespace gstnode
