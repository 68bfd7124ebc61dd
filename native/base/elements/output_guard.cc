#include "base/elements/output_guard.h"

#include <string>

#include "values/format.h"
#include "values/packet.h"

namespace gstnode {
namespace {

// Returns what is wrong with the buffer's size, or "" if nothing is. For planar audio, `buffer` may
// be replaced by one with an audio meta.
std::string Conform(const Format& format, GstBuffer*& buffer) {
  const gsize size = gst_buffer_get_size(buffer);
  const GstVideoInfo* video = format.video();
  const GstAudioInfo* audio = format.audio();
  if (video != nullptr && size < video->size && gst_buffer_get_video_meta(buffer) == nullptr) {
    return "a frame has " + std::to_string(video->size);
  }
  if (audio == nullptr || gst_buffer_get_audio_meta(buffer) != nullptr) return "";
  if (size % audio->bpf != 0) return "audio comes in multiples of " + std::to_string(audio->bpf);
  if (audio->layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED) {
    buffer = gst_buffer_make_writable(buffer);
    DescribePlanarAudio(buffer, format.caps());
  }
  return "";
}

GstPadProbeReturn OnBuffer(GstPad* pad, GstPadProbeInfo* info, gpointer data) {
  Format& format = UserData<Format>::Get(data);
  format.Update(Adopt(gst_pad_get_current_caps(pad)).get(), nullptr);
  GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(info);
  const std::string problem = Conform(format, buffer);
  info->data = buffer;
  if (problem.empty()) return GST_PAD_PROBE_OK;
  GST_ELEMENT_ERROR(GST_PAD_PARENT(pad), STREAM, FORMAT,
                    ("It gave a buffer of %" G_GSIZE_FORMAT " bytes, but by its caps %s",
                     gst_buffer_get_size(buffer), problem.c_str()),
                    (nullptr));
  gst_buffer_unref(buffer);
  GST_PAD_PROBE_INFO_FLOW_RETURN(info) = GST_FLOW_ERROR;
  return GST_PAD_PROBE_HANDLED;
}

}  // namespace

void GuardOutput(GstPad* pad) {
  gst_pad_add_probe(
      pad, static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_PUSH),
      OnBuffer, UserData<Format>::New(std::make_shared<Format>()), UserData<Format>::Destroy);
}

}  // namespace gstnode
