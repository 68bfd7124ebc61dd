// What an element is given besides its properties: tags, chapters, presets and contexts.
#include "modules.h"
#include "object/object.h"
#include "object/object_call.h"
#include "values/mini_objects.h"
#include "values/value.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;

// The tags of the stream are merged into the element's, which is the other way round from how the
// new ones are merged into the old.
GstTagMergeMode Reverse(GstTagMergeMode mode) {
  switch (mode) {
    case GST_TAG_MERGE_REPLACE_ALL:
      return GST_TAG_MERGE_KEEP_ALL;
    case GST_TAG_MERGE_APPEND:
      return GST_TAG_MERGE_PREPEND;
    case GST_TAG_MERGE_PREPEND:
      return GST_TAG_MERGE_APPEND;
    case GST_TAG_MERGE_KEEP:
    case GST_TAG_MERGE_KEEP_ALL:
      return GST_TAG_MERGE_REPLACE;
    default:
      return GST_TAG_MERGE_KEEP;
  }
}

// Gives whether the element, or any within it, takes tags.
bool SetTags(Env& env, const Element& element, Napi::Value wire, int mode) {
  const Value tags = ValueFromJs(env, GST_TYPE_TAG_LIST, wire);
  const auto set = [element, tags, mode = static_cast<GstTagMergeMode>(mode)] {
    bool is_taken = false;
    for (const Element& inner : ElementsWithin(element.get())) {
      if (!GST_IS_TAG_SETTER(inner.get())) continue;
      GstTagSetter* setter = GST_TAG_SETTER(inner.get());
      gst_tag_setter_merge_tags(setter, GST_TAG_LIST(g_value_get_boxed(tags.get())), mode);
      gst_tag_setter_set_tag_merge_mode(setter, Reverse(mode));
      is_taken = true;
    }
    return is_taken;
  };
  return ChangeOrUndo(env, element.get(), set, [](bool) {});
}

// Returns whether the element accepts chapters.
bool SetChapters(Env& env, const Element& element, Napi::Value wire) {
  if (!GST_IS_TOC_SETTER(element.get())) return false;
  gst_toc_setter_set_toc(GST_TOC_SETTER(element.get()), TocFromJs(env, wire).get());
  return true;
}

// Null if the element does not support presets. They are read from files, with no lock.
std::optional<std::vector<std::string>> PresetsOf(Env&, const Element& element) {
  if (!GST_IS_PRESET(element.get())) return std::nullopt;
  return AdoptStrings(gst_preset_get_preset_names(GST_PRESET(element.get())));
}

bool LoadPreset(Env& env, const Element& element, const std::string& name) {
  const auto load = [element, name] {
    return gst_preset_load_preset(GST_PRESET(element.get()), name.c_str()) != FALSE;
  };
  return ChangeOrUndo(env, element.get(), load, [](bool) {});
}

Id SetContext(Env& env, const Element& element, Napi::Value wire) {
  const Value context = ValueFromJs(env, GST_TYPE_CONTEXT, wire);
  return ChangeOrQueue(env, element.get(), [element, context] {
    gst_element_set_context(element.get(), GST_CONTEXT(g_value_get_boxed(context.get())));
  });
}

}  // namespace

void ExportSettings(Exports& exports) {
  exports.Add<SetTags>("setTags")
      .Add<SetChapters>("setChapters")
      .Add<PresetsOf>("presetsOf")
      .Add<LoadPreset>("loadPreset")
      .Add<SetContext>("setContext");
}

}  // namespace gstnode
