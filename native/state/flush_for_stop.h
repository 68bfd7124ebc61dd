// Unblocks the streaming threads that a change to the NULL state would leave blocked.
#pragma once

#include <gst/gst.h>

#include <list>
#include <vector>

#include "runtime/probe.h"

namespace gstnode {

// GStreamer stops sinks first, and relies on that to unblock every thread upstream. That fails when
// a thread waits at a blocked pad or in an element that has since been unlinked, or when the stop
// itself waits behind an event. So this flushes the elements, and lets no data through until End().
// The flush is kept from leaving `root`, as it would through a proxysink.
class FlushForStop {
 public:
  // Whether a pad within `root` is blocked, or a thread is inside an unlinked sink pad.
  static bool IsNeeded(GstElement* root);

  explicit FlushForStop(GstElement* root);

  // Sending EOS waits for the source's streaming thread. If a seek restarts that thread first, and
  // the source is live and paused, only another flush unblocks it.
  void FlushSources() const;
  // Lets data through again.
  void End() { probes_.clear(); }

 private:
  std::list<Probe> probes_;
  std::vector<Ref<GstElement>> sources_;
};

// Whether an upstream streaming thread is currently inside `element`.
bool HasStreamingInput(GstElement* element);

// For an element that was unlinked and is about to stop. Halts its data, and waits for its
// streaming threads to return from its former peers. Meanwhile, a FlushForStop on a bin that
// contains the element skips it.
void AwaitIdleSrcPads(GstElement* element);

// Whether AwaitIdleSrcPads is in progress for `element`.
bool AwaitsIdleSrcPads(GstObject* element);

}  // namespace gstnode
