#include "core/packet.h"

#include <vector>

#include "core/buffer.h"
#include "core/format.h"
#include "core/metas.h"
#include "core/origin.h"
#include "core/value.h"

namespace gstnode {
namespace {

enum Extra : std::uint8_t { kOffset, kOffsetEnd, kCaps, kSegment, kMetas, kPlanes, kLoan };

// Says where the planes lie, for bytes that are not in the default layout of their caps.
void DescribePlanes(Env& env, GstBuffer* buffer, const Format& format, Napi::Value wire) {
  std::vector<gsize> offsets;
  std::vector<gint> strides;
  for (const auto& plane : FromJs<std::vector<Napi::Value>>(env, wire)) {
    offsets.push_back(Item<gsize>(env, plane, 0));
    strides.push_back(Item<gint>(env, plane, 1));
  }
  if (const GstAudioInfo* audio = format.audio()) {
    gst_buffer_add_audio_meta(buffer, audio, strides.at(0) / GST_AUDIO_INFO_BPS(audio),
                              offsets.data());
  } else if (const GstVideoInfo* video = format.video()) {
    offsets.resize(GST_VIDEO_MAX_PLANES);
    strides.resize(GST_VIDEO_MAX_PLANES);
    gst_buffer_add_video_meta_full(buffer, GST_VIDEO_FRAME_FLAG_NONE, video->finfo->format,
                                   video->width, video->height, video->finfo->n_planes,
                                   offsets.data(), strides.data());
  }
}

void AddExtras(Env& env, GstBuffer* buffer, Napi::Value extras) {
  buffer->offset = Item<Time>(env, extras, kOffset).ns;
  buffer->offset_end = Item<Time>(env, extras, kOffsetEnd).ns;
  AddMetas(buffer, Item<Metas>(env, extras, kMetas));
  Origin origin{Item<Ref<GstCaps>>(env, extras, kCaps),
                Item<std::optional<GstSegment>>(env, extras, kSegment)};
  if (origin.caps) {
    Format format;
    format.Update(origin.caps.get(), nullptr);
    const auto planes = Item<Napi::Value>(env, extras, kPlanes);
    if (!planes.IsNull()) DescribePlanes(env, buffer, format, planes);
    DescribePlanarAudio(buffer, format.audio());
  }
  if (origin.caps || origin.segment) SetOrigin(buffer, std::move(origin));
}

}  // namespace

Packet Convert<Packet>::FromJs(Env& env, Napi::Value wire) {
  return {Item<Bytes>(env, wire, 0), Item<Time>(env, wire, 1),  Item<Time>(env, wire, 2),
          Item<Time>(env, wire, 3),  Item<guint>(env, wire, 4), Item<Napi::Value>(env, wire, 5)};
}

Ref<GstBuffer> NewBuffer(Env& env, BlockCache& cache, const Packet& packet) {
  const bool has_extras = !packet.extras.IsNull();
  const Id loan = has_extras ? Item<Id>(env, packet.extras, kLoan) : Id::kNone;
  Ref<GstBuffer> buffer = BufferOf(env, cache, packet.bytes, loan);
  buffer->pts = packet.pts.ns;
  buffer->dts = packet.dts.ns;
  buffer->duration = packet.duration.ns;
  GST_BUFFER_FLAG_SET(buffer.get(), packet.flags);
  if (has_extras) AddExtras(env, buffer.get(), packet.extras);
  return buffer;
}

Ref<GstSample> NewSample(Env& env, const Packet& packet) {
  const auto buffer = NewBuffer(env, SharedBlockCache(), packet);
  const Origin origin = TakeOrigin(buffer.get());
  GstSegment none;
  gst_segment_init(&none, GST_FORMAT_UNDEFINED);
  return Adopt(gst_sample_new(buffer.get(), origin.caps.get(),
                              origin.segment ? &*origin.segment : &none, nullptr));
}

void DescribePlanarAudio(GstBuffer* buffer, const GstAudioInfo* audio) {
  if (audio == nullptr || audio->layout != GST_AUDIO_LAYOUT_NON_INTERLEAVED) return;
  const gsize samples = gst_buffer_get_size(buffer) / audio->bpf;
  if (samples == 0 || gst_buffer_get_audio_meta(buffer) != nullptr) return;
  gst_buffer_add_audio_meta(buffer, audio, samples, nullptr);
}

}  // namespace gstnode
