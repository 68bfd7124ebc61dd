#include <initializer_list>

#include "object/object.h"
#include "values/mini_objects.h"
#include "values/sdp.h"
#include "values/value.h"

namespace gstnode {
namespace {

Napi::Value Big(Env& env, std::int64_t value) { return Napi::BigInt::New(env.js(), value); }
Napi::Value Big(Env& env, std::uint64_t value) { return Napi::BigInt::New(env.js(), value); }

template <class Get>
Napi::Value ListToJs(Env& env, guint size, Get get) {
  std::vector<Napi::Value> items;
  items.reserve(size);
  for (guint i = 0; i < size; ++i) items.push_back(get(i));
  return Tuple(env, "list", items);
}

// Includes the list's type, and its items' type if they share one, so that JS can pass it back
// unchanged.
Napi::Value ValuesToJs(Env& env, const GValue* list, guint size,
                       const GValue* (*get)(const GValue*, guint)) {
  std::vector<Napi::Value> items;
  items.reserve(size);
  GType common = size > 0 ? G_VALUE_TYPE(get(list, 0)) : G_TYPE_INVALID;
  for (guint i = 0; i < size; ++i) {
    if (G_VALUE_TYPE(get(list, i)) != common) common = G_TYPE_INVALID;
    items.push_back(ValueToJs(env, get(list, i)));
  }
  return Tuple(env, "list", items, G_VALUE_TYPE_NAME(list), g_type_name(common));
}

Napi::Value EnumToJs(Env& env, const GValue* value) {
  const gint number = g_value_get_enum(value);
  const char* nick = EnumNick(G_VALUE_TYPE(value), number);
  return nick != nullptr ? ToJs(env, nick) : ToJs(env, number);
}

Napi::Value BytesToJs(Env& env, gconstpointer data, gsize size) {
  return Tuple(env, "bytes",
               Napi::Buffer<guint8>::Copy(env.js(), static_cast<const guint8*>(data), size));
}

Napi::Value BoxedToJs(Env& env, GType type, gpointer boxed) {
  if (boxed == nullptr) return env.js().Null();
  if (type == GST_TYPE_CAPS) return Tuple(env, "caps", Retain(GST_CAPS(boxed)));
  if (type == GST_TYPE_STRUCTURE) return StructureToJs(env, GST_STRUCTURE(boxed));
  if (type == GST_TYPE_TAG_LIST) return TagsToJs(env, GST_TAG_LIST(boxed));
  for (const GType mini :
       {GST_TYPE_SAMPLE, GST_TYPE_BUFFER, GST_TYPE_MINI_OBJECT, GST_TYPE_TOC, GST_TYPE_CONTEXT,
        GST_TYPE_MESSAGE, GST_TYPE_EVENT, GST_TYPE_QUERY, GST_TYPE_BUFFER_LIST}) {
    if (type == mini) return MiniObjectToJs(env, GST_MINI_OBJECT_CAST(boxed));
  }
  if (type == G_TYPE_BYTES) {
    auto* bytes = static_cast<GBytes*>(boxed);
    return BytesToJs(env, g_bytes_get_data(bytes, nullptr), g_bytes_get_size(bytes));
  }
  if (type == G_TYPE_ERROR) {
    const auto* error = static_cast<GError*>(boxed);
    return Tuple(env, "error", ErrorCode(*error), error->message);
  }
  if (type == G_TYPE_STRV) {
    auto* strings = static_cast<gchar**>(boxed);
    return ListToJs(env, g_strv_length(strings), [&](guint i) { return ToJs(env, strings[i]); });
  }
  if (type == GST_TYPE_DATE_TIME) {
    return ToJs(env,
                AdoptString(gst_date_time_to_iso8601_string(static_cast<GstDateTime*>(boxed))));
  }
  if (type == G_TYPE_DATE_TIME) {
    return ToJs(env, AdoptString(g_date_time_format_iso8601(static_cast<GDateTime*>(boxed))));
  }
  if (IsLegacyArray(type)) {
    const auto* array = static_cast<GValueArray*>(boxed);
    return ListToJs(env, array->n_values,
                    [&](guint i) { return ValueToJs(env, &array->values[i]); });
  }
  return SdpToJs(env, type, boxed);
}

// The fundamental types that GStreamer adds to GLib's.
Napi::Value GstFundamentalToJs(Env& env, const GValue* value) {
  if (GST_VALUE_HOLDS_FRACTION(value)) {
    return Tuple(env, "fraction", gst_value_get_fraction_numerator(value),
                 gst_value_get_fraction_denominator(value));
  }
  if (GST_VALUE_HOLDS_ARRAY(value)) {
    return ValuesToJs(env, value, gst_value_array_get_size(value), gst_value_array_get_value);
  }
  if (GST_VALUE_HOLDS_LIST(value)) {
    return ValuesToJs(env, value, gst_value_list_get_size(value), gst_value_list_get_value);
  }
  if (GST_VALUE_HOLDS_INT_RANGE(value)) {
    return Tuple(env, "range", gst_value_get_int_range_min(value),
                 gst_value_get_int_range_max(value), gst_value_get_int_range_step(value));
  }
  if (GST_VALUE_HOLDS_INT64_RANGE(value)) {
    return Tuple(env, "range", Big(env, std::int64_t{gst_value_get_int64_range_min(value)}),
                 Big(env, std::int64_t{gst_value_get_int64_range_max(value)}),
                 Big(env, std::int64_t{gst_value_get_int64_range_step(value)}));
  }
  if (GST_VALUE_HOLDS_DOUBLE_RANGE(value)) {
    return Tuple(env, "range", gst_value_get_double_range_min(value),
                 gst_value_get_double_range_max(value));
  }
  if (GST_VALUE_HOLDS_FRACTION_RANGE(value)) {
    return Tuple(env, "range", ValueToJs(env, gst_value_get_fraction_range_min(value)),
                 ValueToJs(env, gst_value_get_fraction_range_max(value)));
  }
  if (GST_VALUE_HOLDS_BITMASK(value)) return Big(env, std::uint64_t{gst_value_get_bitmask(value)});
  return {};
}

// What has no JS form of its own is given in GStreamer's text form, or else as null.
Napi::Value OtherToJs(Env& env, const GValue* value) {
  const Napi::Value known = G_VALUE_HOLDS_BOXED(value)
                                ? BoxedToJs(env, G_VALUE_TYPE(value), g_value_get_boxed(value))
                                : GstFundamentalToJs(env, value);
  if (!known.IsEmpty()) return known;
  const Owned<gchar> text(gst_value_serialize(value));
  return ToJs(env, text.get());
}

}  // namespace

Napi::Value ValueToJs(Env& env, const GValue* value) {
  switch (G_TYPE_FUNDAMENTAL(G_VALUE_TYPE(value))) {
    case G_TYPE_BOOLEAN:
      return ToJs(env, g_value_get_boolean(value) != FALSE);
    case G_TYPE_CHAR:
      return ToJs(env, g_value_get_schar(value));
    case G_TYPE_UCHAR:
      return ToJs(env, g_value_get_uchar(value));
    case G_TYPE_INT:
      return ToJs(env, g_value_get_int(value));
    case G_TYPE_UINT:
      return ToJs(env, g_value_get_uint(value));
    case G_TYPE_LONG:
      return Big(env, std::int64_t{g_value_get_long(value)});
    case G_TYPE_ULONG:
      return Big(env, std::uint64_t{g_value_get_ulong(value)});
    case G_TYPE_INT64:
      return Big(env, std::int64_t{g_value_get_int64(value)});
    case G_TYPE_UINT64:
      return Big(env, std::uint64_t{g_value_get_uint64(value)});
    case G_TYPE_FLOAT:
      return ToJs(env, g_value_get_float(value));
    case G_TYPE_DOUBLE:
      return ToJs(env, g_value_get_double(value));
    case G_TYPE_STRING:
      return ToJs(env, g_value_get_string(value));
    case G_TYPE_ENUM:
      return EnumToJs(env, value);
    case G_TYPE_FLAGS:
      return Tuple(env, "flags", G_VALUE_TYPE_NAME(value), g_value_get_flags(value));
    case G_TYPE_OBJECT:
    case G_TYPE_INTERFACE:
      if (!G_VALUE_HOLDS_OBJECT(value)) return env.js().Null();
      return Tuple(env, "object", HandleOf(env, g_value_get_object(value)));
    case G_TYPE_PARAM:
      return ToJs(env, g_value_get_param(value) ? g_value_get_param(value)->name : nullptr);
    case G_TYPE_POINTER:
      return env.js().Null();
    default:
      return OtherToJs(env, value);
  }
}

std::vector<Napi::Value> FieldsToJs(Env& env, const GstStructure* structure) {
  std::vector<Napi::Value> fields;
  for (gint i = 0; structure != nullptr && i < gst_structure_n_fields(structure); ++i) {
    const gchar* key = gst_structure_nth_field_name(structure, static_cast<guint>(i));
    const GValue* value = gst_structure_get_value(structure, key);
    fields.push_back(Tuple(env, key, G_VALUE_TYPE_NAME(value), ValueToJs(env, value)));
  }
  return fields;
}

Napi::Value StructureToJs(Env& env, const GstStructure* structure) {
  if (structure == nullptr) return env.js().Null();
  return Tuple(env, "structure", gst_structure_get_name(structure), FieldsToJs(env, structure));
}

Napi::Value TagsToJs(Env& env, const GstTagList* tags) {
  if (tags == nullptr) return env.js().Null();
  std::vector<Napi::Value> entries;
  for (gint i = 0; i < gst_tag_list_n_tags(tags); ++i) {
    const gchar* tag = gst_tag_list_nth_tag_name(tags, static_cast<guint>(i));
    const auto get = [&](guint n) {
      return ValueToJs(env, gst_tag_list_get_value_index(tags, tag, n));
    };
    const guint size = gst_tag_list_get_tag_size(tags, tag);
    entries.push_back(Tuple(env, tag, size == 1 ? get(0) : ListToJs(env, size, get)));
  }
  return Tuple(env, "tags", entries);
}

}  // namespace gstnode
