#include "values/mini_objects.h"

#include "values/sample_batch.h"
#include "values/value.h"

namespace gstnode {
namespace {

std::vector<Napi::Value> ChaptersToJs(Env& env, const GList* entries) {
  std::vector<Napi::Value> chapters;
  for (; entries != nullptr; entries = entries->next) {
    const auto* entry = static_cast<GstTocEntry*>(entries->data);
    const GList* parts = gst_toc_entry_get_sub_entries(entry);
    // Editions and angles are alternatives to each other, and the first is the one that plays.
    if (gst_toc_entry_is_alternative(entry)) return ChaptersToJs(env, parts);
    gint64 start = -1;
    gint64 stop = -1;
    gst_toc_entry_get_start_stop_times(entry, &start, &stop);
    const gchar* title = nullptr;
    if (const GstTagList* tags = gst_toc_entry_get_tags(entry)) {
      gst_tag_list_peek_string_index(tags, GST_TAG_TITLE, 0, &title);
    }
    chapters.push_back(Record(env)
                           .Set("title", title)
                           .Set("start", Time{static_cast<GstClockTime>(start)})
                           .Set("stop", Time{static_cast<GstClockTime>(stop)})
                           .Set("chapters", ChaptersToJs(env, parts))
                           .value());
  }
  return chapters;
}

void AddChapters(Env& env, GstTocEntry* parent, Napi::Value wires, guint& count) {
  for (const Napi::Value& wire : FromJs<std::vector<Napi::Value>>(env, wires)) {
    GstTocEntry* entry =
        gst_toc_entry_new(GST_TOC_ENTRY_TYPE_CHAPTER, std::to_string(++count).c_str());
    gst_toc_entry_append_sub_entry(parent, entry);
    if (const auto title = Item<std::optional<std::string>>(env, wire, 0); title && !title->empty())
      gst_toc_entry_set_tags(entry, gst_tag_list_new(GST_TAG_TITLE, title->c_str(), nullptr));
    gst_toc_entry_set_start_stop_times(entry, static_cast<gint64>(Item<Time>(env, wire, 1).ns),
                                       static_cast<gint64>(Item<Time>(env, wire, 2).ns));
    AddChapters(env, entry, Item<Napi::Value>(env, wire, 3), count);
  }
}

// The fields of `content`, which may be null, under another name.
Napi::Value Renamed(Env& env, const char* name, const GstStructure* content) {
  return Tuple(env, "structure", name, FieldsToJs(env, content));
}

}  // namespace

Napi::Value TocToJs(Env& env, const GstToc* toc) {
  return ToJs(env, ChaptersToJs(env, toc != nullptr ? gst_toc_get_entries(toc) : nullptr));
}

Ref<GstToc> TocFromJs(Env& env, Napi::Value chapters) {
  auto toc = Adopt(gst_toc_new(GST_TOC_SCOPE_GLOBAL));
  GstTocEntry* edition = gst_toc_entry_new(GST_TOC_ENTRY_TYPE_EDITION, "edition");
  gst_toc_append_entry(toc.get(), edition);
  guint count = 0;
  AddChapters(env, edition, chapters, count);
  return count > 0 ? toc : Ref<GstToc>();
}

Napi::Value MiniObjectToJs(Env& env, GstMiniObject* object) {
  const GType type = object->type;
  if (type == GST_TYPE_SAMPLE) return SampleToJs(env, GST_SAMPLE(object));
  if (type == GST_TYPE_BUFFER) return SampleToJs(env, GST_BUFFER(object), nullptr, nullptr);
  if (type == GST_TYPE_TOC)
    return Tuple(env, "data", TocToJs(env, reinterpret_cast<GstToc*>(object)));
  if (type == GST_TYPE_CONTEXT) {
    return Renamed(env, gst_context_get_context_type(GST_CONTEXT(object)),
                   gst_context_get_structure(GST_CONTEXT(object)));
  }
  if (type == GST_TYPE_EVENT) {
    return Renamed(env, GST_EVENT_TYPE_NAME(object), gst_event_get_structure(GST_EVENT(object)));
  }
  if (type == GST_TYPE_QUERY) {
    return Renamed(env, GST_QUERY_TYPE_NAME(object), gst_query_get_structure(GST_QUERY(object)));
  }
  if (type == GST_TYPE_MESSAGE) {
    GstMessage* message = GST_MESSAGE(object);
    const GstStructure* content = gst_message_get_structure(message);
    const OwnedStructure fields(content != nullptr ? gst_structure_copy(content)
                                                   : gst_structure_new_empty("message"));
    gst_structure_set(fields.get(), "source", GST_TYPE_OBJECT, message->src, nullptr);
    return Renamed(env, GST_MESSAGE_TYPE_NAME(message), fields.get());
  }
  if (type == GST_TYPE_BUFFER_LIST) {
    std::vector<Napi::Value> samples;
    for (guint i = 0; i < gst_buffer_list_length(GST_BUFFER_LIST(object)); ++i) {
      samples.push_back(
          SampleToJs(env, gst_buffer_list_get(GST_BUFFER_LIST(object), i), nullptr, nullptr));
    }
    return Tuple(env, "list", samples);
  }
  return {};
}

Ref<GstContext> ContextFromJs(Env& env, Napi::Value wire) {
  const OwnedStructure content = StructureFromJs(env, wire);
  // A context that is not persistent is dropped at the next stop.
  auto context = Adopt(gst_context_new(gst_structure_get_name(content.get()), TRUE));
  GstStructure* fields = gst_context_writable_structure(context.get());
  for (gint i = 0; i < gst_structure_n_fields(content.get()); ++i) {
    const gchar* key = gst_structure_nth_field_name(content.get(), static_cast<guint>(i));
    gst_structure_set_value(fields, key, gst_structure_get_value(content.get(), key));
  }
  return context;
}

}  // namespace gstnode
