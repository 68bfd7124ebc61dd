#include "core/shutdown.h"

#include <algorithm>
#include <chrono>
#include <set>

#include "core/object.h"
#include "runtime/job.h"

namespace gstnode {
namespace {

// A sender can restart the stream after one flush has passed, so flushing is repeated.
constexpr std::chrono::milliseconds kFlushInterval{20};

struct Flights {
  std::mutex mutex;
  std::condition_variable landed;
  std::multiset<GstElement*> targets;
};

Flights& AllFlights() {
  // Never destroyed: other threads run on during exit().
  static Flights& flights = *std::make_unique<Flights>().release();
  return flights;
}

void Flush(GstElement* root) {
  for (const auto& element : ElementsWithin(root)) {
    for (const auto& pad : Collect<GstPad>(gst_element_iterate_pads(element.get()))) {
      const auto send = GST_PAD_IS_SRC(pad.get()) ? gst_pad_push_event : gst_pad_send_event;
      send(pad.get(), gst_event_new_flush_start());
    }
  }
}

// Returns once no event is on its way into `element` or anything inside it.
void FlushOutEvents(GstElement* element) {
  Flights& flights = AllFlights();
  const auto is_clear = [&] {
    return std::none_of(flights.targets.begin(), flights.targets.end(), [&](GstElement* target) {
      return gst_object_has_as_ancestor(GST_OBJECT(target), GST_OBJECT(element)) != FALSE;
    });
  };
  std::unique_lock lock(flights.mutex);
  while (!flights.landed.wait_for(lock, kFlushInterval, is_clear)) {
    lock.unlock();
    Flush(element);
    lock.lock();
  }
}

}  // namespace

EventInFlight::EventInFlight(Ref<GstElement> target) : target_(std::move(target)) {
  const std::lock_guard lock(AllFlights().mutex);
  AllFlights().targets.insert(target_.get());
}

EventInFlight::~EventInFlight() {
  Flights& flights = AllFlights();
  const std::lock_guard lock(flights.mutex);
  flights.targets.erase(flights.targets.find(target_.get()));
  flights.landed.notify_all();
}

Id Stop(Env& env, const Ref<GstElement>& element) {
  const Lane lane{element.get(), Track::kState};
  // An earlier state change may be stuck behind an event, and the stop is queued behind that.
  if (env.runner().IsBusy(lane)) {
    env.runner().Submit({element.get(), Track::kOther},
                        [element] { FlushOutEvents(element.get()); });
  }
  return StartJob(env, lane, [element] {
    FlushOutEvents(element.get());
    return gst_element_set_state(element.get(), GST_STATE_NULL) != GST_STATE_CHANGE_FAILURE;
  });
}

void StopIfStarted(Env& env, const Ref<GstElement>& element) {
  // In this order: only once its lane is idle does the element's state hold still.
  if (env.runner().IsBusy({element.get(), Track::kState}) ||
      GST_STATE_TARGET(element.get()) > GST_STATE_NULL) {
    Stop(env, element);
  }
}

}  // namespace gstnode
