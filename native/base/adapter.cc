// GstAdapter. TypeScript has checked each size against what is available.
#include <gst/base/base.h>

#include "modules.h"
#include "object/object.h"
#include "values/origin.h"
#include "values/packet.h"
#include "values/sample_batch.h"
#include "values/value.h"

namespace gstnode {
namespace {

GstAdapter* Borrow(Env& env, Id id) {
  return static_cast<GstAdapter*>(ObjectOf(env, id, GST_TYPE_ADAPTER));
}

Id NewAdapter(Env& env) { return HandleOf(env, Adopt(gst_adapter_new()).get()); }

// Returns the number of bytes available afterwards.
gsize AdapterPush(Env& env, Id id, Bytes bytes, Time pts, Time dts, Time duration, guint flags,
                  Napi::Value extras) {
  GstAdapter* adapter = Borrow(env, id);
  // gst_adapter_get_list cannot get past an empty buffer.
  if (bytes.size == 0) return gst_adapter_available(adapter);
  const Packet packet{bytes, pts, dts, duration, flags, extras};
  gst_adapter_push(adapter, NewBuffer(env, SharedBlockCache(), packet).Leak());
  return gst_adapter_available(adapter);
}

// Fills `bytes` from `offset` on, and then drops `flush` bytes.
void AdapterCopy(Env& env, Id id, Bytes bytes, gsize offset, gsize flush) {
  GstAdapter* adapter = Borrow(env, id);
  if (bytes.size > 0) gst_adapter_copy(adapter, const_cast<void*>(bytes.data), offset, bytes.size);
  gst_adapter_flush(adapter, flush);
}

void AdapterClear(Env& env, Id id) { gst_adapter_clear(Borrow(env, id)); }

gsize AdapterAvailableFast(Env& env, Id id) { return gst_adapter_available_fast(Borrow(env, id)); }

// As one buffer, or as the pieces in which it was pushed. `caps` is for bytes that came with none.
std::vector<Napi::Value> AdapterSamples(Env& env, Id id, gsize size, bool whole,
                                        const std::optional<Ref<GstCaps>>& caps) {
  GstAdapter* adapter = Borrow(env, id);
  std::vector<Ref<GstBuffer>> buffers;
  if (whole) {
    buffers.push_back(Adopt(gst_adapter_get_buffer_fast(adapter, size)));
  } else {
    const Owned<GList, g_list_free> list(gst_adapter_get_list(adapter, size));
    for (const GList* node = list.get(); node != nullptr; node = node->next) {
      buffers.push_back(Adopt(GST_BUFFER(node->data)));
    }
  }
  std::vector<Napi::Value> samples;
  samples.reserve(buffers.size());
  for (const auto& buffer : buffers) {
    const Origin* known = OriginOf(buffer.get());
    const Origin origin = known != nullptr ? *known : Origin{caps.value_or(Ref<GstCaps>()), {}};
    samples.push_back(SampleToJs(env, buffer.get(), origin.caps.get(),
                                 origin.segment ? &*origin.segment : nullptr));
  }
  return samples;
}

Napi::Value AdapterScan(Env& env, Id id, gsize offset, gsize size, guint32 mask, guint32 pattern) {
  guint32 value = 0;
  const gssize at =
      gst_adapter_masked_scan_uint32_peek(Borrow(env, id), mask, pattern, offset, size, &value);
  return at < 0 ? env.js().Null() : Tuple(env, static_cast<gsize>(at) - offset, value);
}

// The previous "pts", "dts" or "offset", and the distance from it in bytes.
Napi::Value AdapterPrevious(Env& env, Id id, const std::string& what, gsize offset) {
  GstAdapter* adapter = Borrow(env, id);
  guint64 distance = 0;
  const auto at = what == "pts" ? gst_adapter_prev_pts_at_offset : gst_adapter_prev_dts_at_offset;
  const Time value{what == "offset" ? gst_adapter_prev_offset(adapter, &distance)
                                    : at(adapter, offset, &distance)};
  return Tuple(env, value, distance);
}

Napi::Value AdapterDiscont(Env& env, Id id) {
  GstAdapter* adapter = Borrow(env, id);
  return Tuple(
      env, Time{gst_adapter_pts_at_discont(adapter)}, Time{gst_adapter_dts_at_discont(adapter)},
      Time{gst_adapter_offset_at_discont(adapter)}, gst_adapter_distance_from_discont(adapter));
}

}  // namespace

void ExportAdapter(Exports& exports) {
  exports.Add<NewAdapter>("newAdapter")
      .Add<AdapterPush>("adapterPush")
      .Add<AdapterCopy>("adapterCopy")
      .Add<AdapterClear>("adapterClear")
      .Add<AdapterAvailableFast>("adapterAvailableFast")
      .Add<AdapterSamples>("adapterSamples")
      .Add<AdapterScan>("adapterScan")
      .Add<AdapterPrevious>("adapterPrevious")
      .Add<AdapterDiscont>("adapterDiscont");
}

}  // namespace gstnode
