// Takes elements to the NULL state, whatever else is going on in them.
#pragma once

#include <gst/gst.h>

#include <future>
#include <vector>

#include "runtime/env.h"

namespace gstnode {

// Marks an event, such as a seek, as being sent into an element. A stop unblocks the event and
// waits for it, or it could arrive in the next run. So a job that holds an EventInFlight must never
// be queued behind a stop on its lane.
class EventInFlight {
 public:
  explicit EventInFlight(Ref<GstElement> target);
  EventInFlight(const EventInFlight&) = delete;
  EventInFlight& operator=(const EventInFlight&) = delete;
  ~EventInFlight();

  GstElement* target() const { return target_.get(); }

 private:
  Ref<GstElement> target_;
  std::vector<const void*> lineage_;
};

// Starts the job that stops `element`, after the state changes already requested. If the element is
// being removed from its bin, `removed` becomes ready once it is out.
Id Stop(Env& env, const Ref<GstElement>& element, const std::shared_future<void>& removed = {});

// Stops one element, and locks its state until the whole pipeline has been stopped. Call from a job
// that holds an EventInFlight.
void StopEarly(GstElement* element);

// As Stop, for a pipeline that is no longer referenced. Does nothing if it is already stopped.
void StopIfStarted(Env& env, const Ref<GstElement>& element);

}  // namespace gstnode
