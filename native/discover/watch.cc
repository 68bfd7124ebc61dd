#include "discover/watch.h"

#include <gst/pbutils/pbutils.h>

#include <algorithm>

#include "graph/topology.h"
#include "object/object.h"
#include "runtime/probe.h"

namespace gstnode {
namespace {

constexpr guint64 kPacketsPerClaim = 16;

void NoteHeader(Output& output, GstEvent* event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_STREAM_START) {
    const gchar* id = nullptr;
    gst_event_parse_stream_start(event, &id);
    if (id != nullptr) output.id = id;
  } else if (GST_EVENT_TYPE(event) == GST_EVENT_TAG) {
    GstTagList* tags = nullptr;
    gst_event_parse_tag(event, &tags);
    const bool is_own = gst_tag_list_get_scope(tags) == GST_TAG_SCOPE_STREAM;
    Ref<GstTagList>& list = is_own ? output.own_tags : output.global_tags;
    list = Adopt(gst_tag_list_merge(list.get(), tags, GST_TAG_MERGE_REPLACE));
  } else if (GST_EVENT_TYPE(event) == GST_EVENT_TOC) {
    GstToc* toc = nullptr;
    gst_event_parse_toc(event, &toc, nullptr);
    output.toc = Adopt(toc);
  }
}

void NoteEvent(Output& output, GstEvent* event) {
  const GstEventType type = GST_EVENT_TYPE(event);
  if (!output.has_begun) NoteHeader(output, event);
  if (type == GST_EVENT_SEGMENT) gst_event_copy_segment(event, &output.segment);
  // A subtitle's first buffer may be an hour away.
  if (type == GST_EVENT_GAP || type == GST_EVENT_EOS) output.has_begun = true;
  if (type == GST_EVENT_EOS) output.has_ended = true;
}

void NoteBuffer(Output& output, GstBuffer* buffer) {
  output.has_begun = true;
  ++output.packets;
  const GstClockTime length = GST_BUFFER_DURATION_IS_VALID(buffer) ? buffer->duration : 0;
  output.played += length;
  const GstClockTime stamp = GST_BUFFER_PTS_IS_VALID(buffer) ? buffer->pts : buffer->dts;
  if (output.segment.format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(stamp)) return;
  // Not clipped to the segment's stop, which may itself be a guess.
  guint64 time = 0;
  if (gst_segment_to_running_time_full(&output.segment, GST_FORMAT_TIME, stamp, &time) <= 0) return;
  output.start = std::min<GstClockTime>(output.start, time);
  output.end = std::max<GstClockTime>(output.end, time + length);
}

}  // namespace

bool Sightings::HasBegun() const {
  return has_all_outputs && !outputs.empty() &&
         std::all_of(outputs.begin(), outputs.end(), [](auto& each) { return each.has_begun; });
}

bool Sightings::HasEnded() const {
  return HasBegun() &&
         std::all_of(outputs.begin(), outputs.end(), [](auto& each) { return each.has_ended; });
}

GstClockTime ClaimOf(GstPad* pad, GstFormat format) {
  gint64 claim = -1;
  const bool is_known = gst_pad_query_duration(pad, format, &claim) != FALSE && claim > 0;
  return is_known ? static_cast<GstClockTime>(claim) : GST_CLOCK_TIME_NONE;
}

bool IsSeekable(GstPad* pad, GstFormat format) {
  const auto query = Adopt(gst_query_new_seeking(format));
  GstFormat answered = GST_FORMAT_UNDEFINED;
  gboolean is_seekable = FALSE;
  if (gst_pad_query(pad, query.get()) != FALSE)
    gst_query_parse_seeking(query.get(), &answered, &is_seekable, nullptr, nullptr);
  return answered == format && is_seekable != FALSE;
}

void Watch::AddOutput(GstPad* pad) {
  Output output;
  output.pad = Retain(pad);
  gst_pad_sticky_events_foreach(
      pad,
      [](GstPad*, GstEvent** event, gpointer data) -> gboolean {
        NoteEvent(*static_cast<Output*>(data), *event);
        return TRUE;
      },
      &output);
  std::unique_lock lock(mutex_);
  if (is_stopped_) return;
  // In a chained file, a new set of streams takes the place of those that have been.
  if (std::exchange(seen_.has_all_outputs, false)) {
    for (Output& earlier : seen_.outputs) earlier.has_begun = earlier.has_ended = true;
  }
  const std::size_t index = seen_.outputs.size();
  seen_.outputs.push_back(std::move(output));
  lock.unlock();
  Probe::Add(pad, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM,
             [self = shared_from_this(), index](GstPad* pad, GstPadProbeInfo* info) {
               return self->OnData(index, pad, info);
             });
}

GstPadProbeReturn Watch::OnData(std::size_t index, GstPad* pad, GstPadProbeInfo* info) {
  std::unique_lock lock(mutex_);
  GstEvent* event = EventOf(info);
  if (is_stopped_) {
    if (event == nullptr) GST_PAD_PROBE_INFO_FLOW_RETURN(info) = GST_FLOW_FLUSHING;
  } else if (event != nullptr) {
    NoteEvent(seen_.outputs[index], event);
  } else {
    const bool is_first = seen_.outputs[index].packets == 0;
    const bool is_due = ++seen_.packets % kPacketsPerClaim == 0;
    lock.unlock();
    const GstClockTime claim = is_first || is_due ? ClaimOf(pad) : GST_CLOCK_TIME_NONE;
    lock.lock();
    Output& output = seen_.outputs[index];
    if (is_first) output.first_claim = claim;
    if (is_due) seen_.claims.push_back(claim);
    ForEachBuffer(info, [&](GstBuffer* buffer) {
      NoteBuffer(output, buffer);
      seen_.bytes += gst_buffer_get_size(buffer);
    });
  }
  WakeIfDue();
  lock.unlock();
  gst_mini_object_unref(GST_MINI_OBJECT_CAST(info->data));
  return GST_PAD_PROBE_HANDLED;
}

void Watch::NoteAllOutputs() {
  const std::lock_guard lock(mutex_);
  seen_.has_all_outputs = true;
  WakeIfDue();
}

void Watch::NoteMessage(GstMessage* message) {
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) return NoteError(message);
  if (GST_MESSAGE_TYPE(message) != GST_MESSAGE_ELEMENT) return;
  const std::lock_guard lock(mutex_);
  if (gst_is_missing_plugin_message(message) != FALSE && seen_.missing_plugin.empty())
    seen_.missing_plugin = AdoptString(gst_missing_plugin_message_get_installer_detail(message));
  if (gst_message_has_name(message, "stream-topology") == FALSE) return;
  // uridecodebin posts it anew for each stream of a camera. decodebin does so for each link of a
  // chained file, of which the first is described.
  if (!seen_.topology || HasType(message->src, "GstURIDecodeBin")) seen_.topology = Retain(message);
}

void Watch::NoteError(GstMessage* message) {
  GError* raw_error = nullptr;
  gst_message_parse_error(message, &raw_error, nullptr);
  const OwnedError error(raw_error);
  // A demuxer that meets damage sends EOS after what it has read. To fail at once would make the
  // outcome depend on which of the two arrives first.
  const auto element = Retain(GST_IS_ELEMENT(message->src) ? GST_ELEMENT(message->src) : nullptr);
  const bool is_plain = element && !GST_IS_BIN(element.get());
  const auto outputs = is_plain ? SrcPadsOf(element) : std::vector<Ref<GstPad>>();
  const bool sends_eos = !outputs.empty() && HasClass(element, "Demuxer") &&
                         gst_pad_has_current_caps(outputs.front().get()) != FALSE;
  const std::lock_guard lock(mutex_);
  if (seen_.failure) {
    // Elements upstream of that demuxer fail in turn, but decodebin fails only if it got no data.
    seen_.is_failure_final = seen_.is_failure_final || !is_plain;
  } else {
    seen_.failure = Failure(*error);
    seen_.is_failure_final = !sends_eos;
    seen_.is_refused = !is_plain && seen_.failure->code() == "stream/wrong-type";
  }
  WakeIfDue();
}

void Watch::WakeIfDue() {
  if (awaited_ && awaited_(seen_)) changed_.notify_all();
}

Sightings Watch::Await(const Condition& condition) {
  std::unique_lock lock(mutex_);
  awaited_ = condition;
  changed_.wait_until(lock, deadline_, [&] { return is_stopped_ || condition(seen_); });
  awaited_ = nullptr;
  return seen_;
}

void Watch::Stop() {
  const std::lock_guard lock(mutex_);
  is_stopped_ = true;
  changed_.notify_all();
}

void Watch::Clear() {
  // Declared first, so that the elements are freed with the mutex released.
  Sightings dropped;
  const std::lock_guard lock(mutex_);
  std::swap(dropped, seen_);
}

}  // namespace gstnode
