#include "discover/streams.h"

#include <string_view>

namespace gstnode {
namespace {

GstPad* PadIn(const GstStructure* node, const char* field) {
  const GValue* value = gst_structure_get_value(node, field);
  return value != nullptr ? static_cast<GstPad*>(g_value_get_object(value)) : nullptr;
}

// A parser may have learnt more since the tree was made.
Ref<GstCaps> CapsOf(const GstStructure* node) {
  GstPad* pad = PadIn(node, "element-srcpad");
  GstCaps* caps = pad != nullptr ? gst_pad_get_current_caps(pad) : nullptr;
  if (caps == nullptr) gst_structure_get(node, "caps", GST_TYPE_CAPS, &caps, nullptr);
  return Adopt(caps);
}

std::string_view TypeOf(const Ref<GstCaps>& caps) {
  if (!caps || gst_caps_get_size(caps.get()) == 0) return "";
  return gst_structure_get_name(gst_caps_get_structure(caps.get(), 0));
}

// Whether `after` is what a decoder makes of `before`, and not what a wrapper holds.
bool IsDecodedForm(std::string_view before, std::string_view after) {
  const auto is = [before](std::string_view kind) { return before.substr(0, kind.size()) == kind; };
  if (after == "audio/x-raw") return is("audio/");
  if (after == "video/x-raw") return is("video/") || is("image/");
  return after == "text/x-raw" || is("subpicture/") || is("subtitle/");
}

const Output* OutputFor(const GstStructure* node, const Sightings& seen) {
  GstPad* pad = PadIn(node, "pad");
  for (const Output& output : seen.outputs) {
    // uridecodebin puts a pad of its own in front of decodebin's.
    const auto target = Adopt(gst_ghost_pad_get_target(GST_GHOST_PAD(output.pad.get())));
    if (pad != nullptr && (output.pad.get() == pad || target.get() == pad)) return &output;
  }
  return nullptr;
}

// The stream-scoped tags that have passed a pad.
Ref<GstTagList> TagsOn(GstPad* pad) {
  for (guint i = 0; pad != nullptr; ++i) {
    const auto event = Adopt(gst_pad_get_sticky_event(pad, GST_EVENT_TAG, i));
    if (!event) break;
    GstTagList* tags = nullptr;
    gst_event_parse_tag(event.get(), &tags);
    if (gst_tag_list_get_scope(tags) == GST_TAG_SCOPE_STREAM) return Retain(tags);
  }
  return {};
}

// Each node has the caps of a link, and under `next` the link after it, or a demuxer's list of
// them.
void AddStreams(const GstStructure* node, const Sightings& seen, Contents& contents) {
  GstPad* first_pad = PadIn(node, "element-srcpad");
  Stream stream;
  stream.caps = stream.parsed = CapsOf(node);
  while (const GValue* next = gst_structure_get_value(node, "next")) {
    if (GST_VALUE_HOLDS_LIST(next)) {
      if (!contents.container) contents.container = stream.caps;
      for (guint i = 0; i < gst_value_list_get_size(next); ++i)
        AddStreams(gst_value_get_structure(gst_value_list_get_value(next, i)), seen, contents);
      return;
    }
    node = gst_value_get_structure(next);
    const auto caps = CapsOf(node);
    if (TypeOf(caps).empty()) continue;
    stream.parsed = caps;
    const bool is_same = TypeOf(stream.caps) == TypeOf(caps);
    if (!is_same && IsDecodedForm(TypeOf(stream.caps), TypeOf(caps))) continue;
    if (!is_same && !contents.container) contents.container = stream.caps;
    stream.caps = caps;
  }
  if (const Output* output = OutputFor(node, seen)) {
    stream.id = output->id;
    stream.tags = output->own_tags;
  }
  // A parser of subtitles puts its own tags in the place of the demuxer's, which have the language.
  if (TypeOf(stream.parsed) == "text/x-raw")
    stream.tags =
        Adopt(gst_tag_list_merge(stream.tags.get(), TagsOn(first_pad).get(), GST_TAG_MERGE_KEEP));
  contents.streams.push_back(std::move(stream));
}

}  // namespace

Contents ContentsOf(const Sightings& seen) {
  Contents contents;
  if (seen.topology) {
    AddStreams(gst_message_get_structure(seen.topology.get()), seen, contents);
    return contents;
  }
  // A source of raw streams needs no decodebin.
  for (const Output& output : seen.outputs) {
    const auto caps = Adopt(gst_pad_get_current_caps(output.pad.get()));
    contents.streams.push_back({output.id, output.own_tags, caps, caps});
  }
  return contents;
}

}  // namespace gstnode
