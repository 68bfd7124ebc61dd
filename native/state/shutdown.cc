#include "state/shutdown.h"

#include <chrono>
#include <future>
#include <set>

#include "object/object.h"
#include "object/peek.h"
#include "object/sender.h"
#include "runtime/thread.h"
#include "state/flush_for_stop.h"

namespace gstnode {
namespace {

// How long a stop waits for an event in flight, and then again for its own flush. An event that is
// not blocked has arrived by then, and the stop needs no flush. The wait for the flush is limited
// because, if a seek restarts a queue's thread just as the flush pauses it, the flush waits for
// that thread until the stop ends it.
constexpr std::chrono::milliseconds kGrace{100};

// There is no signal for a thread leaving a pad, so poll.
constexpr std::chrono::milliseconds kInputPoll{1};

// A stop's flush, or null if it needs none.
using Released = std::shared_future<std::shared_ptr<FlushForStop>>;

bool IsDecided(const Released& released) {
  return released.wait_for(std::chrono::seconds{0}) == std::future_status::ready;
}

struct Flights {
  std::mutex mutex;
  std::condition_variable landed;
  // Each event's target and the bins that contain it. Take no GStreamer lock under the mutex.
  std::multiset<const void*> elements;
};

Flights& AllFlights() {
  // Never destroyed: other threads run on during exit().
  static Flights& flights = *std::make_unique<Flights>().release();
  return flights;
}

// Waits up to `limit` for the events in flight within `element`. Returns whether all arrived.
bool AwaitEvents(GstElement* element, std::chrono::milliseconds limit) {
  Flights& flights = AllFlights();
  std::unique_lock lock(flights.mutex);
  return flights.landed.wait_for(lock, limit, [&] { return flights.elements.count(element) == 0; });
}

// Waits for the streaming threads that a removed element shares with its former neighbours. It may
// be in a bin again, so waiting with the state lock held would block that bin's state changes.
void AwaitNeighbours(GstElement* element, const Released& released) {
  // Its thread may be blocked in a former peer for as long as the user likes.
  AwaitIdleSrcPads(element);
  // In a live pipeline, an upstream thread that ends a seek's flush in the element changes state
  // itself. But without our flush only the stop is sure to unblock a thread, so do not wait then.
  while (HasStreamingInput(element) && (!IsDecided(released) || released.get())) Nap(kInputPoll);
}

constexpr const char* kStoppedEarly = "gst-node-stopped-early";

// Whether `element` is a bin, inside a plain bin, that has not been started or failed to start.
bool IsUnstartedBin(GstElement* element) {
  const auto parent = Adopt(gst_object_get_parent(GST_OBJECT(element)));
  if (!GST_IS_BIN(element) || !parent || !IsPlainBin(parent.get())) return false;
  const auto [current, pending] = PeekState(element);
  return current < GST_STATE_PAUSED && (pending == GST_STATE_VOID_PENDING ||
                                        GST_STATE_RETURN(element) == GST_STATE_CHANGE_FAILURE);
}

// When stopping, a bin takes its child bins through each state, even those never started. Such a
// child may fail to start, or open a file and truncate it.
bool SetNull(GstElement* root) {
  std::vector<Ref<GstElement>> locked;
  for (const auto& element : ElementsWithin(root)) {
    const bool is_passed_by = element.get() != root && IsUnstartedBin(element.get()) &&
                              gst_element_set_locked_state(element.get(), TRUE) != FALSE;
    if (is_passed_by || g_object_steal_data(G_OBJECT(element.get()), kStoppedEarly) != nullptr)
      locked.push_back(element);
  }
  const bool is_stopped = gst_element_set_state(root, GST_STATE_NULL) != GST_STATE_CHANGE_FAILURE;
  for (const auto& element : locked) {
    gst_element_set_locked_state(element.get(), FALSE);
    gst_element_set_state(element.get(), GST_STATE_NULL);
  }
  return is_stopped;
}

// A bin gives up at the first child that fails to stop, such as one relinked in pull mode. This
// stops every child, and from the sinks up as a bin does, or one could wait for ever for a
// streaming thread that is blocked further down.
bool ForceNull(GstElement* element) {
  if (GST_IS_BIN(element)) {
    for (const auto& child : Collect<GstElement>(gst_bin_iterate_sorted(GST_BIN(element))))
      ForceNull(child.get());
  } else if (!SetNull(element)) {
    for (const auto& pad : Collect<GstPad>(gst_element_iterate_sink_pads(element))) {
      if (const auto peer = Adopt(gst_pad_get_peer(pad.get())))
        gst_pad_unlink(peer.get(), pad.get());
    }
  }
  return SetNull(element);
}

}  // namespace

EventInFlight::EventInFlight(Ref<GstElement> target) : target_(std::move(target)) {
  for (auto at = Retain(GST_OBJECT(target_.get())); at; at = PeekParent(at.get())) {
    lineage_.push_back(at.get());
  }
  const std::lock_guard lock(AllFlights().mutex);
  AllFlights().elements.insert(lineage_.begin(), lineage_.end());
}

EventInFlight::~EventInFlight() {
  Flights& flights = AllFlights();
  const std::lock_guard lock(flights.mutex);
  for (const void* element : lineage_) flights.elements.erase(flights.elements.find(element));
  flights.landed.notify_all();
}

Id Stop(Env& env, const Ref<GstElement>& element, const std::shared_future<void>& removed) {
  // On its own lane, since the blocked job may be one that is queued ahead of the stop.
  const auto release = std::make_shared<std::packaged_task<std::shared_ptr<FlushForStop>()>>(
      [element, removed]() -> std::shared_ptr<FlushForStop> {
        if (removed.valid()) removed.wait();
        if (!FlushForStop::IsNeeded(element.get()) && AwaitEvents(element.get(), kGrace)) {
          return nullptr;
        }
        return std::make_shared<FlushForStop>(element.get());
      });
  const Released released = release->get_future().share();
  env.runner().Submit({element.get(), Track::kOther}, [release] { (*release)(); });
  return StartObjectJob(env, {element.get(), Track::kState}, [element, removed, released] {
    if (removed.valid()) removed.wait();
    released.wait_for(2 * kGrace);
    while (!AwaitEvents(element.get(), kGrace)) {
      if (IsDecided(released) && released.get()) released.get()->FlushSources();
    }
    if (removed.valid()) AwaitNeighbours(element.get(), released);
    const bool is_stopped = SetNull(element.get()) || ForceNull(element.get());
    // The flush must not reach the next run.
    released.wait();
    if (released.get()) released.get()->End();
    return is_stopped;
  });
}

void StopEarly(GstElement* element) {
  if (gst_element_set_locked_state(element, TRUE) == FALSE) return;
  g_object_set_data(G_OBJECT(element), kStoppedEarly, element);
  gst_element_set_state(element, GST_STATE_NULL);
  // Its bin would go on waiting for its preroll.
  gst_element_post_message(element,
                           gst_message_new_async_done(GST_OBJECT(element), GST_CLOCK_TIME_NONE));
}

void StopIfStarted(Env& env, const Ref<GstElement>& element) {
  // Check the lane first: the element's state is stable only once its lane is idle.
  if (env.runner().IsBusy({element.get(), Track::kState}) ||
      GST_STATE_TARGET(element.get()) > GST_STATE_NULL) {
    Stop(env, element);
  }
}

}  // namespace gstnode
