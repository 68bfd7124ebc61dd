#include "state/encoding_section.h"

#include <gst/base/base.h>

#include <algorithm>
#include <optional>

#include "object/object.h"
#include "state/unlinked_sinks.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;

// Links can lead in a circle.
constexpr int kMaxDepth = 256;

// Image encoders do not count, since they keep no state between frames.
bool Encodes(const Element& element) {
  return (HasClass(element, "Encoder") && !HasClass(element, "Image")) ||
         HasClass(element, "Muxer") || HasClass(element, "Formatter");
}

bool Decodes(const Element& element) {
  return HasClass(element, "Decoder") || HasClass(element, "Demuxer");
}

// Whether the element's output reaches a sink without being decoded or demuxed again.
bool LeadsOut(const Element& element, ElementSet& visited) {
  if (!element || Decodes(element) || !visited.Add(element)) return false;
  const auto pads = SrcPadsOf(element);
  if (pads.empty()) return !IsUnlinkedSink(element.get());
  return std::any_of(pads.begin(), pads.end(),
                     [&](const Ref<GstPad>& pad) { return LeadsOut(LinkedElement(pad), visited); });
}

// Returns nullopt if the peer does not answer the query.
std::optional<bool> CanPeerSeek(const Ref<GstPad>& pad, GstFormat format) {
  const auto query = Adopt(gst_query_new_seeking(format));
  if (gst_pad_peer_query(pad.get(), query.get()) == FALSE) return std::nullopt;
  gboolean is_seekable = FALSE;
  gst_query_parse_seeking(query.get(), nullptr, &is_seekable, nullptr, nullptr);
  return is_seekable != FALSE;
}

bool MaySeekFrom(const Ref<GstPad>& input, int depth) {
  const auto answer = CanPeerSeek(input, GST_FORMAT_TIME);
  if (answer.value_or(false)) return true;
  // A mixer always answers "not seekable", yet passes a seek on to its inputs.
  for (Element feeder = LinkedElement(input); feeder && depth < kMaxDepth; ++depth) {
    const auto pads = SinkPadsOf(feeder);
    if (GST_IS_AGGREGATOR(feeder.get())) {
      return std::all_of(pads.begin(), pads.end(),
                         [depth](const Ref<GstPad>& pad) { return MaySeekFrom(pad, depth + 1); });
    }
    feeder = pads.size() == 1 ? LinkedElement(pads.front()) : Element();
  }
  return !answer && gst_pad_has_current_caps(input.get()) != FALSE;
}

// A muxer forgets its tags and chapters when it stops, so restore them.
bool StopKeepingTags(const Element& element) {
  std::vector<std::pair<Element, Ref<GstTagList>>> kept;
  for (const Element& inner : ElementsWithin(element.get())) {
    if (!GST_IS_TAG_SETTER(inner.get())) continue;
    if (const GstTagList* tags = gst_tag_setter_get_tag_list(GST_TAG_SETTER(inner.get()))) {
      kept.emplace_back(inner, Adopt(gst_tag_list_copy(tags)));
    }
  }
  const auto toc =
      Adopt(GST_IS_TOC_SETTER(element.get()) ? gst_toc_setter_get_toc(GST_TOC_SETTER(element.get()))
                                             : nullptr);
  const auto result = gst_element_set_state(element.get(), GST_STATE_READY);
  if (toc) gst_toc_setter_set_toc(GST_TOC_SETTER(element.get()), toc.get());
  for (const auto& [setter, tags] : kept) {
    gst_tag_setter_merge_tags(GST_TAG_SETTER(setter.get()), tags.get(), GST_TAG_MERGE_REPLACE_ALL);
  }
  return result != GST_STATE_CHANGE_FAILURE;
}

}  // namespace

EncodingSection::EncodingSection(const Element& pipeline) {
  for (const Element& part : PartsOf(pipeline)) {
    ElementSet visited;
    if (Encodes(part) && LeadsOut(part, visited)) Add(part);
  }
  for (const Element& element : elements_) {
    for (auto& pad : SinkPadsOf(element)) {
      const Element feeder = LinkedElement(pad);
      auto peer = Adopt(gst_pad_get_peer(pad.get()));
      if (peer && feeder && !Has(feeder)) inputs_.push_back({std::move(peer), std::move(pad)});
    }
  }
  // Video first: a demuxer picks the key frame from the stream on which the seek first arrives.
  std::stable_partition(inputs_.begin(), inputs_.end(),
                        [](const Input& input) { return Carries(input.src, "video/"); });
}

void EncodingSection::Add(const Element& element) {
  if (!element || !members_.Add(element)) return;
  for (const auto& pad : SrcPadsOf(element)) Add(LinkedElement(pad));
  elements_.push_back(element);
}

bool EncodingSection::WritesFile() const {
  return std::any_of(elements_.begin(), elements_.end(), [](const Element& element) {
    const auto pads = SrcPadsOf(element);
    if (pads.empty()) return Muxes(element);
    if (Carries(pads.front(), "video/quicktime")) return true;
    const bool has_header =
        Muxes(element) || (Encodes(element) && Carries(pads.front(), "audio/x-flac"));
    return has_header && CanPeerSeek(pads.front(), GST_FORMAT_BYTES).value_or(false);
  });
}

bool EncodingSection::CopiesVideo() const {
  return std::any_of(inputs_.begin(), inputs_.end(), [](const Input& input) {
    return Carries(input.src, "video/") && !Carries(input.src, "video/x-raw");
  });
}

bool EncodingSection::MaySeek() const {
  return std::all_of(inputs_.begin(), inputs_.end(),
                     [](const Input& input) { return MaySeekFrom(input.sink, 0); });
}

bool EncodingSection::Restart() const {
  const auto start = [](const Element& element) {
    return gst_element_set_state(element.get(), GST_STATE_PAUSED) != GST_STATE_CHANGE_FAILURE;
  };
  // Flush first, as in any stop: without it splitmuxsink can miss the stop and wait for ever.
  for (const Input& input : inputs_)
    gst_pad_send_event(input.sink.get(), gst_event_new_flush_start());
  for (const Input& input : inputs_)
    gst_pad_send_event(input.sink.get(), gst_event_new_flush_stop(FALSE));
  if (!std::all_of(elements_.begin(), elements_.end(), StopKeepingTags) ||
      !std::all_of(elements_.begin(), elements_.end(), start)) {
    return false;
  }
  // Relink, since only a new link makes a pad resend its caps and tags.
  return std::all_of(inputs_.begin(), inputs_.end(), [](const Input& input) {
    gst_pad_unlink(input.src.get(), input.sink.get());
    return gst_pad_link_full(input.src.get(), input.sink.get(), GST_PAD_LINK_CHECK_NOTHING) ==
           GST_PAD_LINK_OK;
  });
}

}  // namespace gstnode
