// Probes that wait for JS, which may change or drop what is about to pass.
#include "bus/events.h"
#include "modules.h"
#include "object/emission.h"
#include "object/object.h"
#include "object/sender.h"
#include "runtime/probe.h"
#include "values/metas.h"
#include "values/origin.h"
#include "values/sample_batch.h"

namespace gstnode {
namespace {

// JS writes to the buffer's memory, so it must be contiguous and not shared with another branch.
Ref<GstBuffer> MakeWritable(Ref<GstBuffer> shared) {
  auto buffer = Adopt(gst_buffer_make_writable(shared.Leak()));
  GstMapInfo map;
  if (gst_buffer_map(buffer.get(), &map, GST_MAP_READWRITE)) gst_buffer_unmap(buffer.get(), &map);
  return buffer;
}

// Plain bytes take the times, flags and metas of the buffer that they replace.
Ref<GstBuffer> Replacement(GstSample* sample, GstBuffer* original, bool is_plain) {
  auto buffer = Adopt(gst_buffer_copy(gst_sample_get_buffer(sample)));
  if (!is_plain) return buffer;
  gst_buffer_copy_into(buffer.get(), original, GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  GST_BUFFER_FLAGS(buffer.get()) |= GST_BUFFER_FLAGS(original) &
                                    ~guint{GST_MINI_OBJECT_FLAG_LAST - 1} &
                                    ~guint{GST_BUFFER_FLAG_TAG_MEMORY};
  AddMetas(buffer.get(), MetasOf(original, false));
  return buffer;
}

class Interceptor {
 public:
  Interceptor(Id id, Id pad, std::shared_ptr<Mailbox> mailbox, bool with_events)
      : id_(id), pad_(pad), mailbox_(std::move(mailbox)), with_events_(with_events) {}

  GstPadProbeReturn See(GstPad* pad, GstPadProbeInfo* info) const {
    if ((info->type & GST_PAD_PROBE_TYPE_BUFFER) != 0) {
      if ((info->type & GST_PAD_PROBE_TYPE_PULL) != 0) return FilterPulled(pad, info);
      info->data = Filter(pad, Adopt(GST_PAD_PROBE_INFO_BUFFER(info))).Leak();
      return info->data != nullptr ? GST_PAD_PROBE_OK : GST_PAD_PROBE_HANDLED;
    }
    if ((info->type & GST_PAD_PROBE_TYPE_BUFFER_LIST) != 0) return FilterList(pad, info);
    if ((info->type & GST_PAD_PROBE_TYPE_EVENT_FLUSH) != 0) {
      // On this notification, JS releases the waiting streaming thread.
      if (GST_EVENT_TYPE(info->data) == GST_EVENT_FLUSH_START)
        mailbox_->Post(SenderOf(pad), {id_, {}});
      return GST_PAD_PROBE_OK;
    }
    if (!with_events_ || Passes(pad, info)) return GST_PAD_PROBE_OK;
    // A sticky event that is only dropped is sent again before each buffer.
    gst_event_unref(GST_PAD_PROBE_INFO_EVENT(info));
    return GST_PAD_PROBE_HANDLED;
  }

 private:
  // The buffer to pass on, if any.
  Ref<GstBuffer> Filter(GstPad* pad, Ref<GstBuffer> original) const {
    auto buffer = MakeWritable(std::move(original));
    const auto caps = Adopt(gst_pad_get_current_caps(pad));
    const auto segment = SegmentOn(pad);
    bool is_shown = false;
    const auto show = [&](Env& env) {
      is_shown = true;
      // The flush notification can reach JS before this buffer does.
      if (GST_PAD_IS_FLUSHING(pad)) return env.js().Null();
      Format format;
      SampleBatch batch(env, format);
      batch.AddWhole(buffer, caps.get(), segment ? &*segment : nullptr);
      return Tuple(env, "sample", batch.ToJs(Use::kWritten, Id::kNone),
                   GST_PAD_MODE(pad) == GST_PAD_MODE_PULL);
    };
    Value result(GST_TYPE_SAMPLE);
    const bool is_answered =
        Emit(*mailbox_, {id_, pad_, {pad, WaitReason::kData}, show, result.get()});
    // If JS never saw the buffer, the interceptor was removed meanwhile.
    if (!is_answered) return is_shown ? Ref<GstBuffer>() : buffer;
    auto* sample = static_cast<GstSample*>(g_value_get_boxed(result.get()));
    if (sample == nullptr) return buffer;
    GstBuffer* given = gst_sample_get_buffer(sample);
    const bool is_plain = !GST_BUFFER_PTS_IS_VALID(given) && !GST_BUFFER_OFFSET_IS_VALID(given);
    return Replacement(sample, buffer.get(), is_plain);
  }

  // The puller may have supplied the buffer, and must get the same one back. JS keeps its size.
  GstPadProbeReturn FilterPulled(GstPad* pad, GstPadProbeInfo* info) const {
    GstBuffer* pulled = GST_PAD_PROBE_INFO_BUFFER(info);
    auto result = Filter(pad, Adopt(gst_buffer_copy_deep(pulled)));
    if (!result) return GST_PAD_PROBE_DROP;
    GstMapInfo map;
    if (!gst_buffer_is_writable(pulled)) {
      gst_buffer_unref(GST_BUFFER(std::exchange(info->data, result.Leak())));
    } else if (gst_buffer_map(result.get(), &map, GST_MAP_READ)) {
      gst_buffer_fill(pulled, 0, map.data, map.size);
      gst_buffer_unmap(result.get(), &map);
    }
    return GST_PAD_PROBE_OK;
  }

  GstPadProbeReturn FilterList(GstPad* pad, GstPadProbeInfo* info) const {
    GstBufferList* kept = gst_buffer_list_new();
    ForEachBuffer(info, [&](GstBuffer* buffer) {
      if (auto passed = Filter(pad, Retain(buffer))) gst_buffer_list_add(kept, passed.Leak());
    });
    gst_mini_object_unref(GST_MINI_OBJECT_CAST(std::exchange(info->data, kept)));
    return gst_buffer_list_length(kept) > 0 ? GST_PAD_PROBE_OK : GST_PAD_PROBE_DROP;
  }

  bool Passes(GstPad* pad, GstPadProbeInfo* info) const {
    const auto show = [info](Env& env) {
      return Tuple(env, "event",
                   EventToJs(env, GST_PAD_PROBE_INFO_EVENT(info), EventOf(info) == nullptr));
    };
    Value result(G_TYPE_BOOLEAN);
    return !Emit(*mailbox_, {id_, pad_, {pad, WaitReason::kEvent}, show, result.get()}) ||
           g_value_get_boolean(result.get()) != FALSE;
  }

  Id id_;
  Id pad_;
  std::shared_ptr<Mailbox> mailbox_;
  bool with_events_;
};

Id Intercept(Env& env, Id owner, bool with_buffers, bool with_events, bool with_upstream) {
  auto pad = Retain(static_cast<GstPad*>(ObjectOf(env, owner, GST_TYPE_PAD)));
  const Id id = env.handles().NewId();
  const int types = kProbeEvents | (with_buffers ? kProbeBuffers : 0) |
                    (with_upstream ? GST_PAD_PROBE_TYPE_EVENT_UPSTREAM : 0);
  const auto see = [interceptor = Interceptor(id, owner, env.mailbox(), with_events)](
                       GstPad* pad, GstPadProbeInfo* info) { return interceptor.See(pad, info); };
  return env.handles().Add(id, std::make_unique<Probe>(std::move(pad), types, see), owner);
}

}  // namespace

void ExportIntercept(Exports& exports) { exports.Add<Intercept>("intercept"); }

}  // namespace gstnode
