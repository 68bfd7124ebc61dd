// GstDataQueue and GstFlowCombiner.
#include <gst/base/base.h>

#include "modules.h"
#include "object/object.h"
#include "runtime/subtype.h"

namespace gstnode {
namespace {

// The GstDataQueue tracks the levels, and JS holds the values. Nothing here blocks: JS force-pushes
// once there is room, and drops the head only if there is one.
struct QueueState {
  GstDataQueueSize limits{};
  // `drop_head` looks at the type of an item's object, so each needs one.
  Ref<GstBuffer> stand_in = Adopt(gst_buffer_new());
  Ref<GstDataQueue> queue = Adopt(gst_data_queue_new(IsFull, nullptr, nullptr, &limits));

  static gboolean IsFull(GstDataQueue*, guint items, guint bytes, guint64 time, gpointer data) {
    const auto* limits = static_cast<const GstDataQueueSize*>(data);
    return items >= limits->visible || bytes >= limits->bytes || time >= limits->time;
  }
};

// Uses private pads, since streaming threads write the flow returns of a pipeline's pads.
struct CombinerState {
  Owned<GstFlowCombiner, gst_flow_combiner_unref> combiner{gst_flow_combiner_new()};
  std::map<int, Ref<GstPad>> pads;
};

// An object for a handle to hold, with a `State` in it.
template <class State>
struct Holder : Subtype<GObject, State> {
  static GType Type() {
    static const GType type = Holder::Register(
        G_TYPE_OBJECT, "GstNodeHolder", [](gpointer type, gpointer) { Holder::InitClass(type); });
    return type;
  }
  static Id New(Env& env) {
    return HandleOf(env, Adopt(G_OBJECT(g_object_new(Type(), nullptr))).get());
  }
  static State& Get(Env& env, Id id) { return Holder::Of(ObjectOf(env, id, Type())); }
};

using Queue = Holder<QueueState>;
using Combiner = Holder<CombinerState>;

void SetQueueLimits(Env& env, Id id, guint items, guint bytes, Time time) {
  QueueState& state = Queue::Get(env, id);
  state.limits = {items, bytes, time.ns};
  gst_data_queue_limits_changed(state.queue.get());
}

void QueuePush(Env& env, Id id, guint size, Time duration, bool visible) {
  const QueueState& state = Queue::Get(env, id);
  auto item = std::make_unique<GstDataQueueItem>();
  item->object = GST_MINI_OBJECT(state.stand_in.get());
  item->size = size;
  item->duration = duration.ns;
  item->visible = visible;
  item->destroy = [](gpointer item) {
    const std::unique_ptr<GstDataQueueItem> adopted(static_cast<GstDataQueueItem*>(item));
  };
  gst_data_queue_push_force(state.queue.get(), item.release());
}

bool QueueDropHead(Env& env, Id id) {
  return gst_data_queue_drop_head(Queue::Get(env, id).queue.get(), GST_TYPE_BUFFER) != FALSE;
}

void QueueFlush(Env& env, Id id) { gst_data_queue_flush(Queue::Get(env, id).queue.get()); }

bool IsQueueFull(Env& env, Id id) {
  return gst_data_queue_is_full(Queue::Get(env, id).queue.get()) != FALSE;
}

Napi::Value QueueLevel(Env& env, Id id) {
  GstDataQueueSize level{};
  gst_data_queue_get_level(Queue::Get(env, id).queue.get(), &level);
  return Tuple(env, level.visible, level.bytes, Time{level.time});
}

void AddFlowPad(Env& env, Id id, int key) {
  CombinerState& state = Combiner::Get(env, id);
  const auto& pad = state.pads[key] = Ref<GstPad>::Sink(gst_pad_new(nullptr, GST_PAD_SRC));
  GST_PAD_LAST_FLOW_RETURN(pad.get()) = GST_FLOW_OK;
  gst_flow_combiner_add_pad(state.combiner.get(), pad.get());
}

void RemoveFlowPad(Env& env, Id id, int key) {
  CombinerState& state = Combiner::Get(env, id);
  gst_flow_combiner_remove_pad(state.combiner.get(), state.pads.at(key).get());
  state.pads.erase(key);
}

void ResetFlows(Env& env, Id id) { gst_flow_combiner_reset(Combiner::Get(env, id).combiner.get()); }

int UpdateFlow(Env& env, Id id, std::optional<int> key, int number) {
  CombinerState& state = Combiner::Get(env, id);
  const auto flow = static_cast<GstFlowReturn>(number);
  if (!key) return gst_flow_combiner_update_flow(state.combiner.get(), flow);
  return gst_flow_combiner_update_pad_flow(state.combiner.get(), state.pads.at(*key).get(), flow);
}

}  // namespace

void ExportQueues(Exports& exports) {
  exports.Add<Queue::New>("newQueue")
      .Add<SetQueueLimits>("setQueueLimits")
      .Add<QueuePush>("queuePush")
      .Add<QueueDropHead>("queueDropHead")
      .Add<QueueFlush>("queueFlush")
      .Add<IsQueueFull>("isQueueFull")
      .Add<QueueLevel>("queueLevel")
      .Add<Combiner::New>("newFlowCombiner")
      .Add<AddFlowPad>("addFlowPad")
      .Add<RemoveFlowPad>("removeFlowPad")
      .Add<ResetFlows>("resetFlows")
      .Add<UpdateFlow>("updateFlow");
}

}  // namespace gstnode
