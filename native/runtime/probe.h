#pragma once

#include <gst/gst.h>

#include <functional>

#include "runtime/handles.h"
#include "runtime/ref.h"

namespace gstnode {

// A pad probe, for as long as this lives. The callback runs on streaming threads and may still be
// running afterwards, so it must own all that it uses.
class Probe : public Resource {
 public:
  using Callback = std::function<GstPadProbeReturn(GstPad*, GstPadProbeInfo*)>;

  // Adds a probe that stays until its callback removes it, or the pad is freed.
  static gulong Add(GstPad* pad, int types, Callback callback) {
    return gst_pad_add_probe(
        pad, static_cast<GstPadProbeType>(types),
        [](GstPad* pad, GstPadProbeInfo* info, gpointer data) {
          return UserData<Callback>::Get(data)(pad, info);
        },
        UserData<Callback>::New(std::make_shared<Callback>(std::move(callback))),
        UserData<Callback>::Destroy);
  }

  Probe(Ref<GstPad> pad, int types, Callback callback)
      : pad_(std::move(pad)), id_(Add(pad_.get(), types, std::move(callback))) {}
  ~Probe() override { gst_pad_remove_probe(pad_.get(), id_); }

  const char* Kind() const override { return "listeners"; }

 private:
  Ref<GstPad> pad_;
  gulong id_;
};

inline constexpr int kProbeBuffers = GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_BUFFER_LIST;
inline constexpr int kProbeEvents =
    GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH;

// Calls `visit` with the buffer, or each buffer of the list, that a probe was given.
template <class Visit>
void ForEachBuffer(GstPadProbeInfo* info, Visit visit) {
  if ((info->type & GST_PAD_PROBE_TYPE_BUFFER) != 0) {
    visit(GST_PAD_PROBE_INFO_BUFFER(info));
  } else if ((info->type & GST_PAD_PROBE_TYPE_BUFFER_LIST) != 0) {
    GstBufferList* list = GST_PAD_PROBE_INFO_BUFFER_LIST(info);
    for (guint i = 0; i < gst_buffer_list_length(list); ++i) visit(gst_buffer_list_get(list, i));
  }
}

// The downstream event that a probe was given, or null.
inline GstEvent* EventOf(GstPadProbeInfo* info) {
  if ((info->type & GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM) == 0) return nullptr;
  return GST_PAD_PROBE_INFO_EVENT(info);
}

// Whether what a probe was given goes downstream in order with the buffers, under the stream lock.
inline bool IsSerialized(GstPadProbeInfo* info) {
  if ((info->type & GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM) != 0)
    return GST_QUERY_IS_SERIALIZED(GST_PAD_PROBE_INFO_QUERY(info));
  return EventOf(info) == nullptr || GST_EVENT_IS_SERIALIZED(EventOf(info));
}

}  // namespace gstnode
