#include "state/unlinked_sinks.h"

#include <algorithm>
#include <memory>
#include <mutex>

#include "graph/topology.h"
#include "object/object.h"
#include "workarounds/lost_eos.h"
#include "workarounds/skipped_preroll.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;

enum Mark : std::uint8_t {
  kCounts,
  // The sink counts, but started without a preroll, and may get data only once the others play.
  kLinkedLate,
  kUnlinked,
  kUnlinkedFromStart,
};

// State attached to each pipeline.
struct Census {
  // Held for a whole count, or a link made during the count would be missed.
  std::mutex mutex;
  bool has_unlinked = false;
  bool is_ending = false;
};

GQuark CensusKey() {
  static const GQuark key = g_quark_from_static_string("gst-node-sink-census");
  return key;
}

GQuark MarkKey() {
  static const GQuark key = g_quark_from_static_string("gst-node-sink-mark");
  return key;
}

Mark MarkOf(GstElement* sink) {
  return static_cast<Mark>(GPOINTER_TO_INT(g_object_get_qdata(G_OBJECT(sink), MarkKey())));
}

Census* CensusOf(const Element& pipeline) {
  gpointer data = g_object_get_qdata(G_OBJECT(pipeline.get()), CensusKey());
  return data != nullptr ? &UserData<Census>::Get(data) : nullptr;
}

// The top-level pipeline of `object`. Null unless it is a plain GstPipeline, unlike playbin.
Element PipelineOf(gpointer object) {
  auto root = Retain(GST_OBJECT(object));
  while (auto parent = Adopt(gst_object_get_parent(root.get()))) root = std::move(parent);
  return G_OBJECT_TYPE(root.get()) == GST_TYPE_PIPELINE ? Retain(GST_ELEMENT(root.get()))
                                                        : Element();
}

void SetSinkFlag(const Element& element, bool is_sink) {
  GST_OBJECT_LOCK(element.get());
  if (is_sink) {
    g_atomic_int_or(&GST_OBJECT_FLAGS(element.get()), GST_ELEMENT_FLAG_SINK);
  } else {
    g_atomic_int_and(&GST_OBJECT_FLAGS(element.get()), ~guint{GST_ELEMENT_FLAG_SINK});
  }
  GST_OBJECT_UNLOCK(element.get());
}

// A bin is a sink if one of its children is.
bool UpdateBins(const Element& element) {
  if (!IsPlainBin(element.get())) return IsSink(element);
  bool has_sink = false;
  for (const auto& child : Collect<GstElement>(gst_bin_iterate_elements(GST_BIN(element.get()))))
    has_sink |= UpdateBins(child);
  SetSinkFlag(element, has_sink);
  return has_sink;
}

// Whether `part` has yet to add its source pads, which may then be linked to any sink.
bool HasStreamsToCome(const Element& part) {
  return HasSometimesPads(part.get()) && !IsAnySink(part) && SrcPadsOf(part).empty();
}

bool HasHadStream(const Element& sink) {
  const auto pads = SinkPadsOf(sink);
  return std::any_of(pads.begin(), pads.end(), HasSegment);
}

Mark MarkWithoutSource(const Element& pipeline, const Element& sink, SinkCount how,
                       bool may_leave_out) {
  if (HasHadStream(sink)) return how == SinkCount::kSeek && may_leave_out ? kUnlinked : kCounts;
  if (IsUnlinkedSink(sink.get()) && how != SinkCount::kStart) return MarkOf(sink.get());
  if (!may_leave_out) return kCounts;
  return GST_STATE(pipeline.get()) < GST_STATE_PAUSED ? kUnlinkedFromStart : kUnlinked;
}

// Returns whether a sink that has had no stream has just been excluded.
bool Count(const Element& pipeline, Census& census, SinkCount how) {
  census.is_ending = how == SinkCount::kEnd || (census.is_ending && how != SinkCount::kStart);
  const auto parts = PartsOf(pipeline);
  const ElementSet fed = DownstreamOf(parts, IsSource);
  const bool expects_links = std::any_of(fed.begin(), fed.end(), HasStreamsToCome);
  const bool may_leave_out =
      how != SinkCount::kNoMore && !expects_links && std::any_of(fed.begin(), fed.end(), IsAnySink);
  bool has_changed = false;
  bool is_any_new = false;
  census.has_unlinked = false;
  for (const Element& sink : parts) {
    if (!IsAnySink(sink)) continue;
    const Mark before = MarkOf(sink.get());
    const bool is_started = GST_STATE_TARGET(sink.get()) >= GST_STATE_PAUSED;
    Mark mark = kCounts;
    if (census.is_ending) {
      if (!is_started) mark = kUnlinked;
    } else if (fed.Has(sink) || (expects_links && is_started)) {
      if (before != kCounts && is_started) mark = kLinkedLate;
    } else {
      mark = MarkWithoutSource(pipeline, sink, how, may_leave_out);
    }
    g_object_set_qdata(G_OBJECT(sink.get()), MarkKey(), GINT_TO_POINTER(mark));
    if (before < kUnlinked && mark < kUnlinked) continue;
    SetSinkFlag(sink, mark < kUnlinked);
    has_changed = true;
    is_any_new |= before < kUnlinked && !HasHadStream(sink);
    census.has_unlinked |= mark >= kUnlinked;
  }
  if (has_changed) UpdateBins(pipeline);
  return is_any_new;
}

// Runs for every link in the process, since gst_parse_launch makes some on streaming threads.
gboolean OnLinked(GSignalInvocationHint*, guint, const GValue* params, gpointer) {
  auto* pad = static_cast<GstPad*>(g_value_get_object(&params[0]));
  const Element pipeline = GST_PAD_IS_SRC(pad) ? PipelineOf(pad) : Element();
  Census* census = pipeline ? CensusOf(pipeline) : nullptr;
  if (census == nullptr) return TRUE;
  const std::lock_guard lock(census->mutex);
  if (census->has_unlinked) Count(pipeline, *census, SinkCount::kNoMore);
  return TRUE;
}

Census& EnsureCensus(const Element& pipeline) {
  static std::once_flag hooked;
  std::call_once(hooked, HookSignal, GST_TYPE_PAD, "linked", OnLinked);
  if (Census* census = CensusOf(pipeline)) return *census;
  gpointer data = UserData<Census>::New(std::make_shared<Census>());
  if (g_object_replace_qdata(G_OBJECT(pipeline.get()), CensusKey(), nullptr, data,
                             UserData<Census>::Destroy, nullptr) == FALSE)
    UserData<Census>::Destroy(data);
  return *CensusOf(pipeline);
}

}  // namespace

void CountSinks(GstElement* element, SinkCount how) {
  const Element pipeline = PipelineOf(element);
  if (!pipeline) return;
  Census& census = EnsureCensus(pipeline);
  std::unique_lock lock(census.mutex);
  const bool is_any_new = Count(pipeline, census, how);
  lock.unlock();
  // The other sinks may all have had their EOS.
  if (is_any_new) RepostPlaying(pipeline.get());
}

bool IsUnlinkedSink(GstElement* element) { return MarkOf(element) >= kUnlinked; }

bool IsAnySink(const Element& part) { return IsSink(part) || IsUnlinkedSink(part.get()); }

bool WasNeverLinked(GstElement* element) { return MarkOf(element) == kUnlinkedFromStart; }

void SkipUnlinkedPrerolls(const Element& element) {
  const Element pipeline = PipelineOf(element.get());
  for (const Element& part : pipeline ? PartsOf(element) : std::vector<Element>()) {
    const bool awaits_first_data = MarkOf(part.get()) == kLinkedLate && !HasHadStream(part);
    if (!IsUnlinkedSink(part.get()) && !awaits_first_data) continue;
    for (const Element& sink : ElementsWithin(part.get()))
      SkipPrerollOf(sink.get(), pipeline.get());
  }
}

}  // namespace gstnode
