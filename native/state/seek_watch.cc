#include "state/seek_watch.h"

#include "values/format.h"
#include "values/origin.h"

namespace gstnode {
namespace {

constexpr int kTypes = kProbeBuffers | kProbeEvents | GST_PAD_PROBE_TYPE_PUSH;

// Decoders cut audio to the segment, but demuxers of raw audio do not, and nor does wavenc.
GstPadProbeReturn ClipAudio(Format& format, GstPad* pad, GstPadProbeInfo* info) {
  if ((info->type & GST_PAD_PROBE_TYPE_BUFFER) == 0) return GST_PAD_PROBE_OK;
  format.Update(Adopt(gst_pad_get_current_caps(pad)).get(), nullptr);
  const GstAudioInfo* audio = format.audio();
  const auto segment = audio != nullptr ? SegmentOn(pad) : std::nullopt;
  if (!segment) return GST_PAD_PROBE_OK;
  info->data =
      gst_audio_buffer_clip(GST_PAD_PROBE_INFO_BUFFER(info), &*segment, audio->rate, audio->bpf);
  return info->data != nullptr ? GST_PAD_PROBE_OK : GST_PAD_PROBE_HANDLED;
}

}  // namespace

// Follows one pad.
class SeekWatch::Watcher {
 public:
  explicit Watcher(std::shared_ptr<Tally> tally) : tally_(std::move(tally)) { ++tally_->pads; }

  bool is_flushed() const { return is_flushed_; }

  void See(GstPadProbeInfo* info) {
    const GstEvent* event = EventOf(info);
    if (event != nullptr && event->type == GST_EVENT_FLUSH_STOP) is_flushed_ = true;
    if (!is_flushed_) return;
    if (event == nullptr || event->type == GST_EVENT_GAP) tally_->has_data = true;
    const bool is_end = event != nullptr && event->type == GST_EVENT_EOS;
    if (is_end && !is_ended_.exchange(true)) ++tally_->ended;
  }

 private:
  std::shared_ptr<Tally> tally_;
  std::atomic<bool> is_flushed_{false};
  std::atomic<bool> is_ended_{false};
};

void SeekWatch::Add(const Ref<GstPad>& pad) {
  probes_.emplace_back(
      pad, kTypes, [watcher = std::make_shared<Watcher>(tally_)](GstPad*, GstPadProbeInfo* info) {
        watcher->See(info);
        return GST_PAD_PROBE_OK;
      });
}

void SeekWatch::AddInput(const Ref<GstPad>& pad) {
  const auto filter = [watcher = std::make_shared<Watcher>(tally_), tally = tally_,
                       format = std::make_shared<Format>()](GstPad* pad, GstPadProbeInfo* info) {
    // A demuxer that has to fetch its index first flushes only after the seek call has returned.
    const bool was_flushed = watcher->is_flushed();
    watcher->See(info);
    if ((info->type & GST_PAD_PROBE_TYPE_EVENT_FLUSH) != 0) {
      return was_flushed && tally->is_sent ? GST_PAD_PROBE_OK : GST_PAD_PROBE_DROP;
    }
    if (EventOf(info) != nullptr) return GST_PAD_PROBE_OK;
    return was_flushed ? ClipAudio(*format, pad, info) : GST_PAD_PROBE_DROP;
  };
  input_probes_.emplace_back(pad, kTypes, filter);
}

bool SeekWatch::IsEmpty() const {
  return !tally_->has_data && tally_->pads > 0 && tally_->ended == tally_->pads;
}

}  // namespace gstnode
