// Syncs an object's control bindings for it, as each buffer passes a pad.
//
// GStreamer leaves syncing to each element. Some never do it, some not while they are in
// passthrough, some by the wrong time, and some under a lock that their own setters take.
#pragma once

#include <gst/gst.h>

#include <atomic>
#include <memory>
#include <string>

#include "runtime/ref.h"

namespace gstnode {

// The object if it is an element, or else the nearest element around it, if there is one.
Ref<GstElement> ElementAround(GstObject* object);

// The pad whose buffers an object works on: its input or, if it has several or none, its output.
Ref<GstPad> SyncPadOf(GstObject* object);

// Tells the user that automation of `object` does not work out.
void PostAutomationWarning(GstObject* object, const std::string& text);

class PadSync {
 public:
  // The one that serves `object`, which is set to work at the first call.
  static std::shared_ptr<PadSync> Of(GstObject* object);

  explicit PadSync(GstObject* object);
  PadSync(const PadSync&) = delete;
  PadSync& operator=(const PadSync&) = delete;
  ~PadSync();

  // Whether a sync on a streaming thread counts. Ours always do, and those of a filter or a
  // mixer that we follow never. Any other element knows best when it uses a buffer, so its first
  // sync ends ours.
  bool AdmitsSync();

 private:
  void FollowMixer(GstElement* mixer, GstObject* object);
  void OnBuffer(GstPad* pad, const GstBuffer* buffer);
  void OnEvent(GstPad* pad, GstEvent* event);
  void Sync(GstClockTime time);
  void WarnOfUntimedBuffers();

  // The pad's probe holds this, and the object holds the pad.
  GWeakRef object_{};
  // The object's own syncs do not count.
  bool overrules_ = false;
  std::atomic<bool> syncs_itself_ = false;
  std::atomic<guint32> stream_start_ = GST_SEQNUM_INVALID;
  // The buffers since the start of the stream, or -1 once one has had a time or we have warned.
  std::atomic<int> untimed_ = 0;
};

}  // namespace gstnode
