#include "containers/fields.h"

namespace gstnode::containers {
namespace {

std::int64_t NumberIn(const GValue* value, std::int64_t otherwise) {
  Value number(G_TYPE_INT64);
  if (value == nullptr || g_value_transform(value, number.get()) == FALSE) return otherwise;
  return av_clip64(g_value_get_int64(number.get()), -kNever, kNever);
}

std::string TextIn(const GValue* value) {
  const bool is_text = value != nullptr && G_VALUE_HOLDS_STRING(value);
  return is_text && g_value_get_string(value) != nullptr ? g_value_get_string(value) : "";
}

// Tags hold whatever bytes their writer put there.
Value ValidText(const char* text) {
  Value value(G_TYPE_STRING);
  g_value_take_string(value.get(), g_utf8_make_valid(text, -1));
  return value;
}

}  // namespace

const GValue* Fields::Find(const char* name) const {
  return structure_ != nullptr ? gst_structure_get_value(structure_, name) : nullptr;
}

std::vector<const GValue*> Fields::Items(const char* name) const {
  std::vector<const GValue*> items;
  const GValue* array = Find(name);
  if (array == nullptr || !GST_VALUE_HOLDS_ARRAY(array)) return items;
  for (guint i = 0; i < gst_value_array_get_size(array); ++i)
    items.push_back(gst_value_array_get_value(array, i));
  return items;
}

bool Fields::Flag(const char* name) const { return Number(name) != 0; }

std::int64_t Fields::Number(const char* name, std::int64_t otherwise) const {
  return NumberIn(Find(name), otherwise);
}

std::string Fields::Text(const char* name) const { return TextIn(Find(name)); }

std::vector<std::uint8_t> Fields::Bytes(const char* name) const {
  const GValue* value = Find(name);
  if (value == nullptr || !GST_VALUE_HOLDS_BUFFER(value)) return {};
  GstBuffer* buffer = gst_value_get_buffer(value);
  std::vector<std::uint8_t> bytes(gst_buffer_get_size(buffer));
  if (!bytes.empty()) gst_buffer_extract(buffer, 0, bytes.data(), bytes.size());
  return bytes;
}

std::vector<Time> Fields::Times(const char* name) const {
  std::vector<Time> times;
  for (const GValue* item : Items(name)) times.push_back(NumberIn(item, 0));
  return times;
}

std::vector<Fields> Fields::List(const char* name) const {
  std::vector<Fields> list;
  for (const GValue* item : Items(name))
    list.emplace_back(GST_VALUE_HOLDS_STRUCTURE(item) ? gst_value_get_structure(item) : nullptr);
  return list;
}

void Fields::CopyPairs(const char* name, AVDictionary** to) const {
  const auto items = Items(name);
  for (std::size_t i = 0; i + 1 < items.size(); i += 2)
    av_dict_set(to, TextIn(items[i]).c_str(), TextIn(items[i + 1]).c_str(), 0);
}

Record& Record::SetFlag(const char* name, bool flag) {
  gst_structure_set(structure_.get(), name, G_TYPE_BOOLEAN, flag ? TRUE : FALSE, nullptr);
  return *this;
}

Record& Record::SetNumber(const char* name, int number) {
  gst_structure_set(structure_.get(), name, G_TYPE_INT, number, nullptr);
  return *this;
}

Record& Record::SetTime(const char* name, Time time) {
  if (time != kNoTime) gst_structure_set(structure_.get(), name, G_TYPE_INT64, time, nullptr);
  return *this;
}

Record& Record::SetText(const char* name, const char* text) {
  gst_structure_set_value(structure_.get(), name, ValidText(text != nullptr ? text : "").get());
  return *this;
}

Record& Record::SetFraction(const char* name, AVRational fraction) {
  gst_structure_set(structure_.get(), name, GST_TYPE_FRACTION, fraction.num, fraction.den, nullptr);
  return *this;
}

Record& Record::SetBytes(const char* name, const std::uint8_t* data, int size) {
  Value value(G_TYPE_BYTES);
  g_value_take_boxed(value.get(), g_bytes_new(data, size));
  gst_structure_set_value(structure_.get(), name, value.get());
  return *this;
}

Record& Record::SetList(const char* name, std::vector<Record> items) {
  Value array(GST_TYPE_ARRAY);
  for (Record& item : items) {
    Value value(GST_TYPE_STRUCTURE);
    g_value_take_boxed(value.get(), item.Take().release());
    gst_value_array_append_value(array.get(), value.get());
  }
  gst_structure_set_value(structure_.get(), name, array.get());
  return *this;
}

Record& Record::SetPairs(const char* name, const AVDictionary* pairs) {
  Value array(GST_TYPE_ARRAY);
  for (const AVDictionaryEntry* entry = nullptr;
       (entry = av_dict_get(pairs, "", entry, AV_DICT_IGNORE_SUFFIX)) != nullptr;) {
    gst_value_array_append_value(array.get(), ValidText(entry->key).get());
    gst_value_array_append_value(array.get(), ValidText(entry->value).get());
  }
  gst_structure_set_value(structure_.get(), name, array.get());
  return *this;
}

}  // namespace gstnode::containers
