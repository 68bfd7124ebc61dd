#include "core/shutdown.h"

#include <algorithm>
#include <chrono>
#include <set>

#include "core/object.h"
#include "runtime/job.h"

namespace gstnode {
namespace {

// Longer than nearly every stop takes. A stuck stream can start again after one flush has passed,
// so flushing is repeated.
constexpr std::chrono::milliseconds kFlushInterval{50};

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
void AwaitEvents(GstElement* element) {
  Flights& flights = AllFlights();
  std::unique_lock lock(flights.mutex);
  flights.landed.wait(lock, [&] {
    return std::none_of(flights.targets.begin(), flights.targets.end(), [&](GstElement* target) {
      return gst_object_has_as_ancestor(GST_OBJECT(target), GST_OBJECT(element)) != FALSE;
    });
  });
}

// A stop, or a job queued before it, can wait on a streaming thread that is itself held up: by a
// blocked pad, or in a sink that it is no longer linked to. Flushing every pad frees them all.
class Watchdog {
 public:
  void FlushUntilDone(GstElement* element) {
    const LogTrap ignored;
    // Held while flushing, so that no flush can reach the run that follows the stop.
    std::unique_lock lock(mutex_);
    while (!changed_.wait_for(lock, kFlushInterval, [this] { return is_done_; })) Flush(element);
  }

  void Done() {
    const std::lock_guard lock(mutex_);
    is_done_ = true;
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  bool is_done_ = false;
};

bool SetNull(GstElement* element) {
  return gst_element_set_state(element, GST_STATE_NULL) != GST_STATE_CHANGE_FAILURE;
}

// A bin gives up at the first child that fails, as one does that was relinked while pulling.
bool ForceNull(GstElement* root) {
  for (const auto& element : ElementsWithin(root)) {
    if (GST_IS_BIN(element.get()) || SetNull(element.get())) continue;
    for (const auto& pad : Collect<GstPad>(gst_element_iterate_sink_pads(element.get()))) {
      if (const auto peer = Adopt(gst_pad_get_peer(pad.get())))
        gst_pad_unlink(peer.get(), pad.get());
    }
    SetNull(element.get());
  }
  return SetNull(root);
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
  const auto watchdog = std::make_shared<Watchdog>();
  env.runner().Submit({element.get(), Track::kOther},
                      [element, watchdog] { watchdog->FlushUntilDone(element.get()); });
  return StartJob(env, {element.get(), Track::kState}, [element, watchdog] {
    AwaitEvents(element.get());
    const bool is_stopped = SetNull(element.get()) || ForceNull(element.get());
    watchdog->Done();
    return is_stopped;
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
