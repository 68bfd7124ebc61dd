// Bus messages as notifications, taken on the thread that posts them. No main loop is involved.
#include "bus/bus.h"

#include <gst/pbutils/pbutils.h>

#include <algorithm>
#include <list>
#include <optional>
#include <set>

#include "modules.h"
#include "object/emission.h"
#include "object/object.h"
#include "values/value.h"
#include "workarounds/aggregator_flush.h"
#include "workarounds/decodebin_errors.h"
#include "workarounds/failed_tee_branch.h"
#include "workarounds/lost_eos.h"

namespace gstnode {
namespace {

constexpr std::size_t kMessageWeight = 4096;

using Types = std::set<std::string, std::less<>>;

// Which messages are worth waking JS for.
class Filter {
 public:
  void Set(Types from_anyone, Types from_pipeline) {
    const std::lock_guard lock(mutex_);
    from_anyone_ = std::move(from_anyone);
    from_pipeline_ = std::move(from_pipeline);
  }

  bool Passes(GstMessage* message, bool is_from_pipeline) {
    if (gst_is_missing_plugin_message(message)) return true;
    const std::string_view type = GST_MESSAGE_TYPE_NAME(message);
    const std::lock_guard lock(mutex_);
    return from_anyone_.count("*") > 0 || from_anyone_.count(type) > 0 ||
           (is_from_pipeline && from_pipeline_.count(type) > 0);
  }

  bool Names(std::string_view type) {
    const std::lock_guard lock(mutex_);
    return from_anyone_.count(type) > 0;
  }

 private:
  std::mutex mutex_;
  Types from_anyone_;
  Types from_pipeline_;
};

struct Route {
  Id id = Id::kNone;
  Id owner = Id::kNone;
  std::shared_ptr<Mailbox> mailbox;
  Sender pipeline = kNoPipeline;
  Filter filter;
};

void Post(Route& route, const char* type, const Ref<GstMessage>& message) {
  const auto open = [type, message](Env& env) { return MessageToJs(env, type, message.get()); };
  route.mailbox->Post(route.pipeline, {route.id, open, kMessageWeight, message->src});
}

// The element looks for its context as soon as this returns, and may hold a lock meanwhile.
void AskForContext(Route& route, GstMessage* message) {
  const auto open = [message](Env& env) { return MessageToJs(env, "need-context", message); };
  Emit(*route.mailbox,
       {route.id, route.owner, {message->src, WaitReason::kSignalUnderLock}, open, nullptr});
}

GstBusSyncReply OnMessage(GstBus* bus, GstMessage* adopted, gpointer data) {
  const auto message = Adopt(adopted);
  Route& route = UserData<Route>::Get(data);
  const bool is_from_pipeline = GST_MESSAGE_SRC(adopted) == route.pipeline;
  if (IsRepost(adopted)) return GST_BUS_DROP;
  EndOpenFlush(adopted);
  CutOffFailedBranch(adopted);
  if (message->type == GST_MESSAGE_NEED_CONTEXT && route.filter.Names("need-context")) {
    AskForContext(route, adopted);
  } else if (route.filter.Passes(adopted, is_from_pipeline)) {
    Post(route, GST_MESSAGE_TYPE_NAME(adopted), message);
  }
  if (is_from_pipeline && message->type == GST_MESSAGE_ASYNC_DONE) {
    RepostPlaying(GST_ELEMENT(message->src));
  }
  // For a seek that loops.
  if (message->type == GST_MESSAGE_SEGMENT_DONE) gst_bus_sync_signal_handler(bus, adopted, nullptr);
  return GST_BUS_DROP;
}

// A bus that has no queue. The one that a pipeline comes with holds two descriptors, for a main
// loop.
template <class T>
Ref<GstBus> NewBus(GstBusSyncHandler handler, std::shared_ptr<T> data) {
  auto bus = Ref<GstBus>::Sink(GST_BUS(g_object_new(GST_TYPE_BUS, "enable-async", FALSE, nullptr)));
  gst_bus_set_sync_handler(bus.get(), handler, UserData<T>::New(std::move(data)),
                           UserData<T>::Destroy);
  return bus;
}

// Sits between an element and the bus of its bin. It cannot be removed, so each element has at most
// one.
class Relay {
 public:
  explicit Relay(Ref<GstBus> onward) : onward_(std::move(onward)) {}

  void Add(MessageFilter see, const std::shared_ptr<void>& owner) {
    const std::lock_guard lock(mutex_);
    filters_.remove_if(IsExpired);
    filters_.push_back(
        {std::move(see), owner ? std::optional(std::weak_ptr(owner)) : std::nullopt});
  }

  static GstBusSyncReply OnMessage(GstBus*, GstMessage* adopted, gpointer data) {
    Relay& relay = UserData<Relay>::Get(data);
    auto message = Adopt(adopted);
    if (relay.Passes(adopted)) gst_bus_post(relay.onward_.get(), message.Leak());
    return GST_BUS_DROP;
  }

 private:
  struct Entry {
    MessageFilter see;
    std::optional<std::weak_ptr<void>> owner;
  };

  static bool IsExpired(const Entry& entry) { return entry.owner && entry.owner->expired(); }

  bool Passes(GstMessage* message) {
    std::unique_lock lock(mutex_);
    const std::list<Entry> filters = filters_;
    // A filter may have to wait for JS.
    lock.unlock();
    return std::all_of(filters.rbegin(), filters.rend(), [message](const Entry& entry) {
      return IsExpired(entry) || entry.see(message);
    });
  }

  const Ref<GstBus> onward_;
  std::mutex mutex_;
  std::list<Entry> filters_;
};

class Watch : public Resource {
 public:
  Watch(GstElement* pipeline, std::shared_ptr<Route> route)
      : route_(std::move(route)), bus_(NewBus(OnMessage, route_)) {
    WatchDecodebinErrors(pipeline, [route = route_](GstMessage* error) {
      Post(*route, "decodebin-error", Retain(error));
    });
    gst_element_set_bus(pipeline, bus_.get());
    // Nothing is queued on this bus, and flushing would lose the messages of the last state change.
    gst_pipeline_set_auto_flush_bus(GST_PIPELINE(pipeline), FALSE);
  }

  ~Watch() override { gst_bus_set_flushing(bus_.get(), TRUE); }

  const char* Kind() const override { return "listeners"; }
  Filter& filter() { return route_->filter; }

 private:
  std::shared_ptr<Route> route_;
  Ref<GstBus> bus_;
};

Id WatchBus(Env& env, Id owner) {
  auto* pipeline = static_cast<GstElement*>(ObjectOf(env, owner, GST_TYPE_PIPELINE));
  const auto route = std::make_shared<Route>();
  route->id = env.handles().NewId();
  route->owner = owner;
  route->mailbox = env.mailbox();
  route->pipeline = pipeline;
  return env.handles().Add(route->id, std::make_unique<Watch>(pipeline, route), owner);
}

void FilterBus(Env& env, Id watch, const std::vector<std::string>& from_anyone,
               const std::vector<std::string>& from_pipeline) {
  env.handles().Get<Watch>(watch).filter().Set({from_anyone.begin(), from_anyone.end()},
                                               {from_pipeline.begin(), from_pipeline.end()});
}

}  // namespace

Napi::Value MessageToJs(Env& env, const char* type, GstMessage* message) {
  return Tuple(env, type, HandleOf(env, message->src),
               StructureToJs(env, gst_message_get_structure(message)));
}

void RelayMessages(GstElement* element, MessageFilter see, const std::shared_ptr<void>& owner) {
  constexpr const char* kKey = "gst-node-relay";
  auto bus = Adopt(gst_element_get_bus(element));
  if (!bus) return;
  if (gpointer relay = g_object_get_data(G_OBJECT(bus.get()), kKey)) {
    static_cast<Relay*>(relay)->Add(std::move(see), owner);
    return;
  }
  const auto relay = std::make_shared<Relay>(std::move(bus));
  relay->Add(std::move(see), owner);
  bus = NewBus(Relay::OnMessage, relay);
  g_object_set_data(G_OBJECT(bus.get()), kKey, relay.get());
  gst_element_set_bus(element, bus.get());
}

void ExportBus(Exports& exports) { exports.Add<WatchBus>("watchBus").Add<FilterBus>("filterBus"); }

}  // namespace gstnode
