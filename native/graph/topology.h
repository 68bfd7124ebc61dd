// A pipeline as its user built it: plain bins are transparent, and all other elements are opaque.
// These functions take the elements' locks, so call them only in jobs.
#pragma once

#include <gst/gst.h>

#include <functional>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "runtime/ref.h"

namespace gstnode {

// The elements in `root`, or `root` itself if it is not a plain bin.
std::vector<Ref<GstElement>> PartsOf(const Ref<GstElement>& root);

std::vector<Ref<GstPad>> SinkPadsOf(const Ref<GstElement>& element);
std::vector<Ref<GstPad>> SrcPadsOf(const Ref<GstElement>& element);

// The pad at the other end of a link, and its element. Null if there is none.
Ref<GstPad> LinkedPad(const Ref<GstPad>& pad);
Ref<GstElement> LinkedElement(const Ref<GstPad>& pad);

// A set of elements, in insertion order.
class ElementSet {
 public:
  // Returns false if the element was already in the set.
  bool Add(const Ref<GstElement>& element);
  bool Has(const Ref<GstElement>& element) const { return index_.count(element.get()) > 0; }
  auto begin() const { return elements_.begin(); }
  auto end() const { return elements_.end(); }

 private:
  std::vector<Ref<GstElement>> elements_;
  std::unordered_set<const GstElement*> index_;
};

using ElementTest = std::function<bool(const Ref<GstElement>&)>;

// The `parts`, or those that pass `is_first`, plus everything downstream or upstream of them. The
// search does not go past an element that passes `is_last`.
ElementSet DownstreamOf(const std::vector<Ref<GstElement>>& parts,
                        const ElementTest& is_first = nullptr,
                        const ElementTest& is_last = nullptr);
ElementSet UpstreamOf(const std::vector<Ref<GstElement>>& parts,
                      const ElementTest& is_first = nullptr);

// Whether a stream can originate in the element.
bool IsSource(const Ref<GstElement>& element);
bool IsSink(const Ref<GstElement>& element);
// Whether it is a queue, a queue2 or a multiqueue.
bool IsQueue(const Ref<GstElement>& element);
// Whether one of its classes, such as the three of "Codec/Encoder/Video", is `name`.
bool HasClass(const Ref<GstElement>& element, std::string_view name);
// Whether it is a muxer, or has one inside.
bool Muxes(const Ref<GstElement>& element);
// Whether a stream has started on the pad. A segment comes just before the first buffer.
bool HasSegment(const Ref<GstPad>& pad);
// Whether the media type on a pad begins with `prefix`.
bool Carries(const Ref<GstPad>& pad, const char* prefix);

}  // namespace gstnode
