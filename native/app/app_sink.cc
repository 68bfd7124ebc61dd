// Reads an appsink without ever waiting on it. The queue and its backpressure are appsink's own.
#include <algorithm>

#include "app/clipping.h"
#include "app/rewrites.h"
#include "app/waker.h"
#include "modules.h"
#include "object/object.h"
#include "runtime/probe.h"
#include "values/buffer.h"
#include "values/sample_batch.h"

namespace gstnode {
namespace {

// appsink's queue has no limit by default, and before 1.24 none can be given in bytes. So the
// count follows the largest buffer seen: deep for small buffers, two for large frames.
class AutoLimit {
 public:
  AutoLimit(gsize bytes, guint most) : bytes_(bytes), most_(most) {}

  void Fit(GstAppSink* sink, gsize buffer_size) {
    if (buffer_size <= largest_) return;
    largest_ = buffer_size;
    // Any other value was set by the user, so keep it.
    if (gst_app_sink_get_max_buffers(sink) != chosen_) return;
    chosen_ = static_cast<guint>(std::clamp<gsize>(bytes_ / buffer_size, 2, most_));
    gst_app_sink_set_max_buffers(sink, chosen_);
  }

  // How many samples JS may read ahead while still respecting a limit that the user has set.
  std::size_t ReadAhead(GstAppSink* sink, std::size_t most) const {
    const guint limit = gst_app_sink_get_max_buffers(sink);
    return limit == 0 || limit == chosen_ ? most : std::clamp<std::size_t>(limit / 4, 1, most);
  }

 private:
  gsize bytes_;
  guint most_;
  gsize largest_ = 0;
  std::atomic<guint> chosen_{0};
};

// appsink does not report drops, so this tracks the level of its queue. A pull can come between a
// buffer's arrival and its callback; the next drop or the EOS corrects the count.
class DropCounter {
 public:
  void Arrived(GstAppSink* sink) {
    const gint64 limit = gst_app_sink_get_drop(sink) ? gst_app_sink_get_max_buffers(sink) : 0;
    const std::lock_guard lock(mutex_);
    ++level_;
    if (limit > 0) DropDownTo(limit);
  }

  void Pulled(gint64 count) {
    const std::lock_guard lock(mutex_);
    level_ -= count;
  }

  // Call only when no more buffers can arrive.
  void SawEnd(bool drops) {
    const std::lock_guard lock(mutex_);
    if (drops) DropDownTo(0);
  }

  void Flushed() {
    const std::lock_guard lock(mutex_);
    level_ = 0;
  }

  gint64 dropped() {
    const std::lock_guard lock(mutex_);
    return dropped_;
  }

 private:
  void DropDownTo(gint64 level) {
    if (level_ > level) dropped_ += std::exchange(level_, level) - level;
  }

  std::mutex mutex_;
  gint64 level_ = 0;
  gint64 dropped_ = 0;
};

// What the streaming thread shares with the reader.
struct Stream {
  Stream(Id id, std::shared_ptr<Mailbox> mailbox, gsize limit_bytes, guint limit_buffers)
      : waker(id, std::move(mailbox)), limit(limit_bytes, limit_buffers) {}

  void Restart() {
    is_ended = false;
    drops.Flushed();
  }

  Waker waker;
  AutoLimit limit;
  DropCounter drops;
  Rewrites rewrites;
  std::atomic<bool> is_ended{false};
};

// appsink emits no signal for which it has a callback, so the callbacks emit them.
GstFlowReturn Announce(GstAppSink* sink, Stream& stream, const char* signal) {
  stream.waker.Wake();
  GstFlowReturn flow = GST_FLOW_OK;
  if (gst_app_sink_get_emit_signals(sink)) g_signal_emit_by_name(sink, signal, &flow);
  return flow;
}

GstAppSinkCallbacks Callbacks() {
  GstAppSinkCallbacks callbacks{};
  callbacks.new_sample = [](GstAppSink* sink, gpointer data) {
    Stream& stream = UserData<Stream>::Get(data);
    stream.drops.Arrived(sink);
    return Announce(sink, stream, "new-sample");
  };
  callbacks.new_preroll = [](GstAppSink* sink, gpointer data) {
    return Announce(sink, UserData<Stream>::Get(data), "new-preroll");
  };
  callbacks.eos = [](GstAppSink* sink, gpointer data) {
    Stream& stream = UserData<Stream>::Get(data);
    stream.is_ended = true;
    stream.waker.Wake();
    g_signal_emit_by_name(sink, "eos");
  };
  return callbacks;
}

void OnEntry(Stream& stream, GstPad* pad, GstPadProbeInfo* info) {
  if (GstEvent* event = EventOf(info)) {
    stream.rewrites.OnEvent(event);
    if (event->type == GST_EVENT_CAPS) {
      GstCaps* caps = nullptr;
      gst_event_parse_caps(event, &caps);
      ClipOnlyIfRaw(GST_BASE_SINK_CAST(GST_PAD_PARENT(pad)), caps);
    }
    if (event->type == GST_EVENT_FLUSH_STOP) stream.Restart();
    if (event->type == GST_EVENT_STREAM_START) stream.is_ended = false;
  }
  ForEachBuffer(info, [&](GstBuffer* buffer) {
    const gsize size = gst_buffer_get_size(buffer);
    stream.limit.Fit(GST_APP_SINK_CAST(GST_PAD_PARENT(pad)), std::max<gsize>(size, 1));
    stream.rewrites.OnBuffer(buffer, size);
    // A buffer in a list looks unshared even when the list is shared.
    if (size >= SampleBatch::kLargeBuffer && buffer == info->data) NoteIfGivable(buffer);
  });
}

class Reader : public Resource {
 public:
  Reader(Ref<GstAppSink> sink, const std::shared_ptr<Stream>& stream)
      : sink_(std::move(sink)),
        stream_(stream),
        probe_(Retain(GST_BASE_SINK_PAD(sink_.get())), kProbeBuffers | kProbeEvents,
               [stream](GstPad* pad, GstPadProbeInfo* info) {
                 OnEntry(*stream, pad, info);
                 return GST_PAD_PROBE_OK;
               }) {
    GstAppSinkCallbacks callbacks = Callbacks();
    gst_app_sink_set_callbacks(sink_.get(), &callbacks, UserData<Stream>::New(stream),
                               UserData<Stream>::Destroy);
    if (GST_PAD_IS_EOS(GST_BASE_SINK_PAD(sink_.get()))) stream->is_ended = true;
  }

  const char* Kind() const override { return "listeners"; }
  Stream& stream() { return *stream_; }

  // Returns a batch, null at EOS, or undefined if there is no data yet and a notification follows.
  Napi::Value Read(Env& env, Id self, std::size_t most) {
    const bool drops = gst_app_sink_get_drop(sink_.get()) != FALSE;
    // Samples read ahead could not be dropped for newer ones.
    most = drops ? 1 : stream_->limit.ReadAhead(sink_.get(), most);
    SampleBatch batch(env, format_);
    Fill(batch, most);
    if (batch.size() == 0) {
      stream_->waker.Arm();
      const bool was_ended = stream_->is_ended;
      Fill(batch, most);
      if (batch.size() == 0) {
        if (!was_ended) return env.js().Undefined();
        stream_->drops.SawEnd(drops);
        return env.js().Null();
      }
    }
    stream_->drops.Pulled(static_cast<gint64>(batch.size()));
    return batch.ToJs(Use::kSpent, self);
  }

  Napi::Value ReadPreroll(Env& env) {
    stream_->waker.Arm();
    const auto sample = Adopt(gst_app_sink_try_pull_preroll(sink_.get(), 0));
    if (!sample) return stream_->is_ended ? env.js().Null() : env.js().Undefined();
    return SampleToJs(env, sample.get());
  }

 private:
  void Fill(SampleBatch& batch, std::size_t most) {
    while (batch.size() < most && !batch.IsFull()) {
      const auto sample = Adopt(gst_app_sink_try_pull_sample(sink_.get(), 0));
      if (!sample) return;
      Ref<GstBuffer> buffer = Retain(gst_sample_get_buffer(sample.get()));
      if (!buffer) buffer = Join(gst_sample_get_buffer_list(sample.get()));
      const bool is_rewrite = stream_->rewrites.Take(buffer.get());
      batch.Add(std::move(buffer), gst_sample_get_caps(sample.get()),
                gst_sample_get_segment(sample.get()));
      if (is_rewrite) batch.MarkRewrite();
    }
  }

  // With `buffer-list` set, a list is one sample, with the times of its first buffer.
  static Ref<GstBuffer> Join(GstBufferList* list) {
    const guint length = gst_buffer_list_length(list);
    if (length == 0) return Adopt(gst_buffer_new());
    auto joined = Adopt(gst_buffer_copy(gst_buffer_list_get(list, 0)));
    for (guint i = 1; i < length; ++i) {
      joined = Adopt(gst_buffer_append(joined.Leak(), Retain(gst_buffer_list_get(list, i)).Leak()));
    }
    return joined;
  }

  Ref<GstAppSink> sink_;
  std::shared_ptr<Stream> stream_;
  Probe probe_;
  Format format_;
};

Id OpenSink(Env& env, Id owner, gsize limit_bytes, guint limit_buffers) {
  auto sink = Retain(static_cast<GstAppSink*>(ObjectOf(env, owner, GST_TYPE_APP_SINK)));
  const Id id = env.handles().NewId();
  const auto stream = std::make_shared<Stream>(id, env.mailbox(), limit_bytes, limit_buffers);
  return env.handles().Add(id, std::make_unique<Reader>(std::move(sink), stream), owner);
}

Napi::Value ReadSink(Env& env, Id reader, std::size_t most) {
  return env.handles().Get<Reader>(reader).Read(env, reader, most);
}

Napi::Value ReadPreroll(Env& env, Id reader) {
  return env.handles().Get<Reader>(reader).ReadPreroll(env);
}

void RestartSink(Env& env, Id reader) { env.handles().Get<Reader>(reader).stream().Restart(); }

gint64 DroppedBy(Env& env, Id reader) {
  return env.handles().Get<Reader>(reader).stream().drops.dropped();
}

}  // namespace

void ExportAppSink(Exports& exports) {
  exports.Add<OpenSink>("openSink")
      .Add<ReadSink>("readSink")
      .Add<ReadPreroll>("readPreroll")
      .Add<RestartSink>("restartSink")
      .Add<DroppedBy>("droppedBy");
}

}  // namespace gstnode
