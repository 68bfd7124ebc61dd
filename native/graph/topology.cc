#include "graph/topology.h"

#include <algorithm>
#include <iterator>
#include <string>

#include "object/object.h"
#include "object/peek.h"

namespace gstnode {
namespace {

ElementSet Follow(const std::vector<Ref<GstElement>>& parts, const ElementTest& is_first,
                  const ElementTest& is_last, decltype(SrcPadsOf) pads_of) {
  ElementSet found;
  std::vector<Ref<GstElement>> open;
  std::copy_if(parts.begin(), parts.end(), std::back_inserter(open),
               [&](const auto& part) { return !is_first || is_first(part); });
  while (!open.empty()) {
    const auto element = std::move(open.back());
    open.pop_back();
    if (!element || !found.Add(element) || (is_last && is_last(element))) continue;
    for (const auto& pad : pads_of(element)) open.push_back(LinkedElement(pad));
  }
  return found;
}

}  // namespace

std::vector<Ref<GstElement>> PartsOf(const Ref<GstElement>& root) {
  if (!IsPlainBin(root.get())) return {root};
  std::vector<Ref<GstElement>> parts;
  for (const auto& child : Collect<GstElement>(gst_bin_iterate_elements(GST_BIN(root.get())))) {
    for (auto& part : PartsOf(child)) parts.push_back(std::move(part));
  }
  return parts;
}

std::vector<Ref<GstPad>> SinkPadsOf(const Ref<GstElement>& element) {
  return Collect<GstPad>(gst_element_iterate_sink_pads(element.get()));
}

std::vector<Ref<GstPad>> SrcPadsOf(const Ref<GstElement>& element) {
  return Collect<GstPad>(gst_element_iterate_src_pads(element.get()));
}

Ref<GstPad> LinkedPad(const Ref<GstPad>& pad) {
  auto peer = Adopt(gst_pad_get_peer(pad.get()));
  if (!peer || !GST_IS_PROXY_PAD(peer.get())) return peer;
  const auto owner = Adopt(gst_object_get_parent(GST_OBJECT(peer.get())));
  if (owner && GST_IS_ELEMENT(owner.get()) && !IsPlainBin(owner.get())) return peer;
  const auto other_side =
      Adopt(GST_PAD_CAST(gst_proxy_pad_get_internal(GST_PROXY_PAD(peer.get()))));
  return other_side ? LinkedPad(other_side) : other_side;
}

Ref<GstElement> LinkedElement(const Ref<GstPad>& pad) {
  const auto other = LinkedPad(pad);
  return other ? Adopt(gst_pad_get_parent_element(other.get())) : Ref<GstElement>();
}

bool ElementSet::Add(const Ref<GstElement>& element) {
  const bool is_new = index_.insert(element.get()).second;
  if (is_new) elements_.push_back(element);
  return is_new;
}

ElementSet DownstreamOf(const std::vector<Ref<GstElement>>& parts, const ElementTest& is_first,
                        const ElementTest& is_last) {
  return Follow(parts, is_first, is_last, SrcPadsOf);
}

ElementSet UpstreamOf(const std::vector<Ref<GstElement>>& parts, const ElementTest& is_first) {
  return Follow(parts, is_first, nullptr, SinkPadsOf);
}

bool IsSource(const Ref<GstElement>& element) {
  if (HasFlag(element.get(), GST_ELEMENT_FLAG_SOURCE)) return true;
  // Not every source bin has the source flag.
  const GList* item = gst_element_get_pad_template_list(element.get());
  while (item != nullptr && GST_PAD_TEMPLATE_DIRECTION(item->data) != GST_PAD_SINK)
    item = item->next;
  return item == nullptr && SinkPadsOf(element).empty();
}

bool IsSink(const Ref<GstElement>& element) {
  return HasFlag(element.get(), GST_ELEMENT_FLAG_SINK);
}

bool IsQueue(const Ref<GstElement>& element) {
  return HasType(element.get(), "GstQueue") || HasType(element.get(), "GstQueue2") ||
         HasType(element.get(), "GstMultiQueue");
}

bool HasClass(const Ref<GstElement>& element, std::string_view name) {
  const gchar* classes = gst_element_get_metadata(element.get(), GST_ELEMENT_METADATA_KLASS);
  if (classes == nullptr) return false;
  return ("/" + std::string(classes) + "/").find("/" + std::string(name) + "/") !=
         std::string::npos;
}

bool Muxes(const Ref<GstElement>& element) {
  const auto inner = ElementsWithin(element.get());
  return std::any_of(inner.begin(), inner.end(),
                     [](const auto& part) { return HasClass(part, "Muxer"); });
}

bool HasSegment(const Ref<GstPad>& pad) {
  return static_cast<bool>(Adopt(gst_pad_get_sticky_event(pad.get(), GST_EVENT_SEGMENT, 0)));
}

bool Carries(const Ref<GstPad>& pad, const char* prefix) {
  const auto caps = Adopt(gst_pad_get_current_caps(pad.get()));
  return caps && gst_caps_get_size(caps.get()) > 0 &&
         g_str_has_prefix(gst_structure_get_name(gst_caps_get_structure(caps.get(), 0)), prefix);
}

}  // namespace gstnode
