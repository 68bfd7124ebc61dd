// Feeds an appsrc without blocking: a push is always queued, and reports if the queue is full.
#include <algorithm>
#include <optional>

#include "app/waker.h"
#include "modules.h"
#include "object/object.h"
#include "runtime/probe.h"
#include "runtime/thread.h"
#include "values/buffer.h"
#include "values/origin.h"
#include "values/packet.h"
#include "values/value.h"

namespace gstnode {
namespace {

// lib/core/runtime/binding.ts has the same.
enum Level : std::uint8_t { kRoom, kFull, kEnded, kFlushing };

// A streaming thread that outruns a burst of small pushes sleeps after each, so each push costs a
// system call to wake it. A short sleep lets them accumulate. Slower writers never trigger it.
class BurstMeter {
 public:
  void Pushed() { pushes_.fetch_add(1, std::memory_order_relaxed); }

  // For the streaming thread, when it finds the queue empty.
  void NapIfBursting() {
    const gint64 now = g_get_monotonic_time();
    const gint64 elapsed = now - std::exchange(last_look_, now);
    if (elapsed < pushes_.exchange(0, std::memory_order_relaxed) * kBurstGapUs) Nap(kNap);
  }

 private:
  static constexpr gint64 kBurstGapUs = 20;
  static constexpr std::chrono::microseconds kNap{50};

  std::atomic<gint64> pushes_{0};
  gint64 last_look_ = 0;
};

// What the streaming thread shares with the writer.
struct Queue {
  Queue(Id id, std::shared_ptr<Mailbox> mailbox) : waker(id, std::move(mailbox)) {}

  Waker waker;
  BurstMeter bursts;
  std::shared_ptr<BlockCache> memory = std::make_shared<BlockCache>();
  std::atomic<bool> is_full{false};
  std::atomic<bool> is_ended{false};
  std::atomic<bool> is_reconfigured{false};
};

// appsrc emits no signal for which it has a callback, so the callbacks emit them.
GstAppSrcCallbacks Callbacks() {
  GstAppSrcCallbacks callbacks{};
  callbacks.need_data = [](GstAppSrc* source, guint length, gpointer data) {
    static const guint signal = g_signal_lookup("need-data", GST_TYPE_APP_SRC);
    Queue& queue = UserData<Queue>::Get(data);
    queue.is_full = false;
    queue.waker.Wake();
    if (gst_app_src_get_emit_signals(source)) g_signal_emit(source, signal, 0, length);
    queue.bursts.NapIfBursting();
  };
  callbacks.enough_data = [](GstAppSrc* source, gpointer data) {
    static const guint signal = g_signal_lookup("enough-data", GST_TYPE_APP_SRC);
    // A leaky appsrc was told to drop rather than hold the writer back.
    if (gst_app_src_get_leaky_type(source) == GST_APP_LEAKY_TYPE_NONE) {
      UserData<Queue>::Get(data).is_full = true;
    }
    if (gst_app_src_get_emit_signals(source)) g_signal_emit(source, signal, 0);
  };
  return callbacks;
}

// The stream can end from downstream, after which appsrc would let its queue stand full for ever.
void OnEvent(Queue& queue, GstPadProbeInfo* info) {
  if (GST_EVENT_TYPE(info->data) == GST_EVENT_RECONFIGURE) queue.is_reconfigured = true;
  const GstEvent* event = EventOf(info);
  if (event == nullptr) return;
  if (event->type == GST_EVENT_EOS) {
    queue.is_ended = true;
    queue.memory->Clear();
  }
  if (event->type == GST_EVENT_FLUSH_STOP) queue.is_ended = false;
  queue.waker.Wake();
}

class Writer : public Resource {
 public:
  Writer(Ref<GstAppSrc> source, const std::shared_ptr<Queue>& queue)
      : source_(std::move(source)),
        queue_(queue),
        probe_(Retain(GST_BASE_SRC_PAD(source_.get())),
               kProbeEvents | GST_PAD_PROBE_TYPE_EVENT_UPSTREAM,
               [queue](GstPad*, GstPadProbeInfo* info) {
                 OnEvent(*queue, info);
                 return GST_PAD_PROBE_OK;
               }) {
    GstAppSrcCallbacks callbacks = Callbacks();
    gst_app_src_set_callbacks(source_.get(), &callbacks, UserData<Queue>::New(queue),
                              UserData<Queue>::Destroy);
  }

  const char* Kind() const override { return "listeners"; }
  GstAppSrc* source() const { return source_.get(); }
  Queue& queue() const { return *queue_; }

  Level level() const {
    const bool is_full = queue_->is_full && (allowance_ == 0 || Weight() >= allowance_);
    return is_full ? kFull : kRoom;
  }

  // Allows twice what is queued, up to `most`. Returns false if `most` is already queued.
  bool RaiseLimit(guint64 most) {
    const guint64 weight = Weight();
    // The queue can be empty and still count as full, while the last buffer is being pushed.
    allowance_ = std::clamp<guint64>(2 * weight, 1, most);
    // appsrc itself signals only when its queue is empty.
    if (!departures_) {
      departures_.emplace(Retain(GST_BASE_SRC_PAD(source())), kProbeBuffers,
                          [queue = queue_](GstPad*, GstPadProbeInfo*) {
                            queue->waker.Wake();
                            return GST_PAD_PROBE_OK;
                          });
    }
    return weight < most;
  }

  GstFlowReturn Push(Ref<GstBuffer> buffer, bool has_extras) {
    const Origin* origin = has_extras ? OriginOf(buffer.get()) : nullptr;
    if (origin != nullptr) DescribePlanarAudio(buffer.get(), origin->caps.get());
    // Add the probe only when needed: for a small buffer it costs as much as the rest of the push.
    if (origin != nullptr && g_object_get_data(G_OBJECT(source()), kSendsSegments) == nullptr) {
      g_object_set_data(G_OBJECT(source()), kSendsSegments, source());
      SendSegmentsOfOrigins(GST_BASE_SRC_PAD(source()));
    }
    if (!std::exchange(is_format_new_, false))
      return gst_app_src_push_buffer(source(), buffer.Leak());
    // appsrc measures `max-time` by a segment of its own, which only a sample can change.
    gboolean handled = FALSE;
    g_object_get(source(), "handle-segment-change", &handled, nullptr);
    g_object_set(source(), "handle-segment-change", TRUE, nullptr);
    const auto sample = Adopt(gst_sample_new(buffer.get(), nullptr, nullptr, nullptr));
    buffer = {};
    const GstFlowReturn flow = gst_app_src_push_sample(source(), sample.get());
    g_object_set(source(), "handle-segment-change", handled, nullptr);
    return flow;
  }

  // appsrc reads its `format` only as it starts, which may be before the first push shows that the
  // stream is timed. The segment is not sent until then, so it can still be changed.
  void UseTimeFormat() {
    g_object_set(source(), "format", GST_FORMAT_TIME, nullptr);
    GST_OBJECT_LOCK(source());
    GstSegment& segment = GST_BASE_SRC(source())->segment;
    is_format_new_ = segment.format != GST_FORMAT_TIME;
    if (is_format_new_) gst_segment_init(&segment, GST_FORMAT_TIME);
    GST_OBJECT_UNLOCK(source());
  }

  void ResetLimit() {
    allowance_ = 0;
    departures_.reset();
  }

 private:
  static constexpr const char* kSendsSegments = "gst-node-sends-segments";

  // About the memory that the queue takes, which for tiny buffers is more than their bytes.
  guint64 Weight() const {
    constexpr guint64 kBufferOverhead = 512;
    return gst_app_src_get_current_level_bytes(source()) +
           gst_app_src_get_current_level_buffers(source()) * kBufferOverhead;
  }

  Ref<GstAppSrc> source_;
  std::shared_ptr<Queue> queue_;
  Probe probe_;
  bool is_format_new_ = false;
  // How much the queue may hold in spite of appsrc's own limits.
  guint64 allowance_ = 0;
  std::optional<Probe> departures_;
};

Id OpenSource(Env& env, Id owner) {
  auto source = Retain(static_cast<GstAppSrc*>(ObjectOf(env, owner, GST_TYPE_APP_SRC)));
  const Id id = env.handles().NewId();
  return env.handles().Add(
      id, std::make_unique<Writer>(std::move(source), std::make_shared<Queue>(id, env.mailbox())),
      owner);
}

int Push(Env& env, Id id, Bytes bytes, Time pts, Time dts, Time duration, guint flags,
         Napi::Value extras) {
  Writer& writer = env.handles().Get<Writer>(id);
  if (writer.queue().is_ended) return kEnded;
  writer.queue().bursts.Pushed();
  const Packet packet{bytes, pts, dts, duration, flags, extras};
  const GstFlowReturn flow =
      writer.Push(NewBuffer(env, *writer.queue().memory, packet), packet.has_extras);
  if (flow == GST_FLOW_FLUSHING) return kFlushing;
  // A leaky appsrc also returns GST_FLOW_EOS when it drops a buffer.
  if (flow == GST_FLOW_EOS &&
      gst_app_src_get_leaky_type(writer.source()) != GST_APP_LEAKY_TYPE_UPSTREAM) {
    return kEnded;
  }
  return writer.level();
}

// After kFull, a notification follows.
int LevelOf(Env& env, Id id) {
  const Writer& writer = env.handles().Get<Writer>(id);
  writer.queue().waker.Arm();
  return writer.queue().is_ended ? kEnded : writer.level();
}

bool RaiseLimit(Env& env, Id id, guint64 most) {
  return env.handles().Get<Writer>(id).RaiseLimit(most);
}

bool EndSource(Env& env, Id id) {
  return gst_app_src_end_of_stream(env.handles().Get<Writer>(id).source()) == GST_FLOW_OK;
}

void RestartSource(Env& env, Id id) {
  Writer& writer = env.handles().Get<Writer>(id);
  writer.queue().is_full = false;
  writer.queue().is_ended = false;
  writer.ResetLimit();
}

bool TakeReconfigure(Env& env, Id id) {
  return env.handles().Get<Writer>(id).queue().is_reconfigured.exchange(false);
}

void UseTimeFormat(Env& env, Id id) { env.handles().Get<Writer>(id).UseTimeFormat(); }

Napi::Value Allocate(Env& env, Id id, gsize size) {
  auto buffer = env.handles().Get<Writer>(id).queue().memory->NewBuffer(size);
  // A small buffer comes from the heap, and would expose old process memory to JS.
  if (size < BlockCache::kLargeBlock) gst_buffer_memset(buffer.get(), 0, 0, size);
  return LendNew(env, std::move(buffer));
}

void FreeSpareMemory(Env& env, Id id) { env.handles().Get<Writer>(id).queue().memory->Clear(); }

}  // namespace

void ExportAppSrc(Exports& exports) {
  exports.Add<OpenSource>("openSource")
      .Add<Push>("push")
      .Add<Allocate>("allocate")
      .Add<FreeSpareMemory>("freeSpareMemory")
      .Add<LevelOf>("levelOf")
      .Add<RaiseLimit>("raiseLimit")
      .Add<EndSource>("endSource")
      .Add<RestartSource>("restartSource")
      .Add<TakeReconfigure>("takeReconfigure")
      .Add<UseTimeFormat>("useTimeFormat");
}

}  // namespace gstnode
