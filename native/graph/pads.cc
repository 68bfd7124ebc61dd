#include <gst/video/video.h>

#include <algorithm>
#include <atomic>

#include "bus/events.h"
#include "modules.h"
#include "object/object.h"
#include "object/object_call.h"
#include "object/peek.h"
#include "object/sender.h"
#include "runtime/probe.h"
#include "values/origin.h"
#include "values/sample_batch.h"
#include "values/value.h"

namespace gstnode {
namespace {

using Pad = Ref<GstPad>;

// So that a flood of tiny buffers or events counts towards the mailbox's limit too.
constexpr std::size_t kNotificationWeight = 4096;

Napi::Value DescribePad(Env& env, const Pad& pad) {
  const auto pattern = Adopt(gst_pad_get_pad_template(pad.get()));
  return Record(env)
      .Set("direction", EnumNick(GST_TYPE_PAD_DIRECTION, GST_PAD_DIRECTION(pad.get())))
      .Set("presence",
           EnumNick(GST_TYPE_PAD_PRESENCE, pattern ? pattern->presence : GST_PAD_ALWAYS))
      .value();
}

Pad PeerOf(Env&, const Pad& pad) { return Adopt(gst_pad_get_peer(pad.get())); }

Ref<GstCaps> CurrentCapsOf(Env&, const Pad& pad) {
  return Adopt(gst_pad_get_current_caps(pad.get()));
}

Ref<GstCaps> QueryCaps(Env& env, const Pad& pad) {
  return Read(env, pad.get(), "caps",
              [pad] { return Adopt(gst_pad_query_caps(pad.get(), nullptr)); });
}

std::optional<std::string> StreamIdOf(Env& env, const Pad& pad) {
  return Read(env, pad.get(), "stream-id", [pad] {
    const Owned<gchar> id(gst_pad_get_stream_id(pad.get()));
    return id ? std::optional<std::string>(id.get()) : std::nullopt;
  });
}

// A video mixer aborts the process if a pad offset moves a frame to before time zero.
void DropFramesBeforeZero(GstPad* pad) {
  static const GQuark quark = g_quark_from_static_string("gst-node-drops-early-frames");
  const auto input = GST_PAD_IS_SINK(pad) ? Retain(pad) : Adopt(gst_pad_get_peer(pad));
  if (!GST_IS_VIDEO_AGGREGATOR_PAD(input.get()) ||
      g_object_get_qdata(G_OBJECT(input.get()), quark) != nullptr)
    return;
  g_object_set_qdata(G_OBJECT(input.get()), quark, input.get());
  Probe::Add(input.get(), GST_PAD_PROBE_TYPE_BUFFER, [](GstPad* input, GstPadProbeInfo* info) {
    const auto event = Adopt(gst_pad_get_sticky_event(input, GST_EVENT_SEGMENT, 0));
    const GstSegment* segment = nullptr;
    if (event) gst_event_parse_segment(event.get(), &segment);
    const GstClockTime time = GST_BUFFER_PTS(info->data);
    if (segment == nullptr || segment->format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(time))
      return GST_PAD_PROBE_OK;
    guint64 running = 0;
    const int sign = gst_segment_to_running_time_full(segment, GST_FORMAT_TIME,
                                                      std::max(time, segment->start), &running);
    return sign < 0 && segment->rate > 0 ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
  });
}

// The pad's "offset" property rejects negative values.
void SetPadOffset(Env&, const Pad& pad, Napi::BigInt offset) {
  bool lossless = false;
  const gint64 nanoseconds = offset.Int64Value(&lossless);
  if (nanoseconds < 0) DropFramesBeforeZero(pad.get());
  gst_pad_set_offset(pad.get(), nanoseconds);
  g_object_notify(G_OBJECT(pad.get()), "offset");
}

bool IsPadStreaming(Env&, const Pad& pad) { return IsStreaming(pad.get()); }

// Adds a probe whose callback gets a function that posts notifications to the returned handle.
template <class Callback>
Id AddProbe(Env& env, Id owner, int types, Callback callback) {
  auto pad = Retain(static_cast<GstPad*>(ObjectOf(env, owner, GST_TYPE_PAD)));
  const Id id = env.handles().NewId();
  const auto probe = [id, mailbox = env.mailbox(), callback](GstPad* pad, GstPadProbeInfo* info) {
    const auto post = [&](decltype(Notification::open) open, std::size_t weight) {
      mailbox->Post(SenderOf(pad), {id, std::move(open), weight, pad});
    };
    callback(pad, info, post);
    return GST_PAD_PROBE_OK;
  };
  return env.handles().Add(id, std::make_unique<Probe>(std::move(pad), types, probe), owner);
}

Id ObserveBuffers(Env& env, Id pad) {
  return AddProbe(env, pad, kProbeBuffers, [](GstPad* pad, GstPadProbeInfo* info, auto& post) {
    const auto caps = Adopt(gst_pad_get_current_caps(pad));
    const auto segment = SegmentOn(pad);
    ForEachBuffer(info, [&](GstBuffer* borrowed) {
      post(
          [buffer = Retain(borrowed), caps, segment](Env& env) {
            return SampleToJs(env, buffer.get(), caps.get(), segment ? &*segment : nullptr);
          },
          kNotificationWeight + gst_buffer_get_size(borrowed));
    });
  });
}

Id ObserveEvents(Env& env, Id pad, bool with_upstream) {
  const int types = kProbeEvents | (with_upstream ? GST_PAD_PROBE_TYPE_EVENT_UPSTREAM : 0);
  return AddProbe(env, pad, types, [](GstPad*, GstPadProbeInfo* info, auto& post) {
    post([event = Retain(GST_PAD_PROBE_INFO_EVENT(info)), is_upstream = EventOf(info) == nullptr](
             Env& env) { return EventToJs(env, event.get(), is_upstream); },
         kNotificationWeight);
  });
}

// Notifies once, when the pad is idle or blocked.
Id BlockPad(Env& env, Id pad) {
  const auto is_told = std::make_shared<std::atomic<bool>>(false);
  return AddProbe(env, pad, GST_PAD_PROBE_TYPE_IDLE | GST_PAD_PROBE_TYPE_BLOCK_DOWNSTREAM,
                  [is_told](GstPad*, GstPadProbeInfo*, auto& post) {
                    if (!is_told->exchange(true)) post({}, 0);
                  });
}

}  // namespace

void ExportPads(Exports& exports) {
  exports.Add<DescribePad>("describePad")
      .Add<PeerOf>("peerOf")
      .Add<CurrentCapsOf>("currentCapsOf")
      .Add<StreamIdOf>("streamIdOf")
      .Add<SetPadOffset>("setPadOffset")
      .Add<QueryCaps>("queryCaps")
      .Add<IsPadStreaming>("isStreaming")
      .Add<ObserveBuffers>("observeBuffers")
      .Add<ObserveEvents>("observeEvents")
      .Add<BlockPad>("blockPad");
}

}  // namespace gstnode
