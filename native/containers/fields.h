// Structures, in which a job gives each element its settings and gets its result.
#pragma once

#include <string>
#include <vector>

#include "containers/av.h"

namespace gstnode::containers {

// Reads a structure that it does not own. A field that is missing, or of another type, is empty.
class Fields {
 public:
  explicit Fields(const GstStructure* structure) : structure_(structure) {}

  bool Has(const char* name) const { return Find(name) != nullptr; }
  bool Flag(const char* name) const;
  std::int64_t Number(const char* name, std::int64_t otherwise = 0) const;
  std::string Text(const char* name) const;
  std::vector<std::uint8_t> Bytes(const char* name) const;
  std::vector<Time> Times(const char* name) const;
  std::vector<Fields> List(const char* name) const;
  // Adds a list of alternating keys and values to one of FFmpeg's dictionaries.
  void CopyPairs(const char* name, AVDictionary** to) const;

 private:
  const GValue* Find(const char* name) const;
  std::vector<const GValue*> Items(const char* name) const;

  const GstStructure* structure_;
};

// Builds a structure.
class Record {
 public:
  Record() : structure_(gst_structure_new_empty("record")) {}

  Record& SetFlag(const char* name, bool flag);
  Record& SetNumber(const char* name, int number);
  // Leaves out kNoTime.
  Record& SetTime(const char* name, Time time);
  Record& SetText(const char* name, const char* text);
  Record& SetFraction(const char* name, AVRational fraction);
  Record& SetBytes(const char* name, const std::uint8_t* data, int size);
  Record& SetList(const char* name, std::vector<Record> items);
  // Stored as a list of alternating keys and values, since a key can be any text.
  Record& SetPairs(const char* name, const AVDictionary* pairs);

  OwnedStructure Take() { return std::move(structure_); }

 private:
  OwnedStructure structure_;
};

// The two properties that each of the plugin's elements has: `settings` and `result`.
class SettingsAndResult {
 public:
  // `Instance::Of` has to return the element's state, with this class as its member `properties`.
  template <class Instance>
  static void Install(gpointer type_class) {
    auto* object_class = G_OBJECT_CLASS(type_class);
    object_class->set_property = [](GObject* object, guint, const GValue* value, GParamSpec*) {
      Instance::Of(object).properties.settings_.reset(
          static_cast<GstStructure*>(g_value_dup_boxed(value)));
    };
    object_class->get_property = [](GObject* object, guint id, GValue* value, GParamSpec*) {
      const SettingsAndResult& self = Instance::Of(object).properties;
      GST_OBJECT_LOCK(object);
      g_value_set_boxed(value, (id == kSettings ? self.settings_ : self.result_).get());
      GST_OBJECT_UNLOCK(object);
    };
    g_object_class_install_property(
        object_class, kSettings,
        g_param_spec_boxed("settings", "Settings", "What to do", GST_TYPE_STRUCTURE,
                           static_cast<GParamFlags>(G_PARAM_READWRITE | G_PARAM_CONSTRUCT_ONLY)));
    g_object_class_install_property(object_class, kResult,
                                    g_param_spec_boxed("result", "Result", "What was found",
                                                       GST_TYPE_STRUCTURE, G_PARAM_READABLE));
  }

  Fields settings() const { return Fields(settings_.get()); }

  void SetResult(gpointer element, Record& result) {
    GST_OBJECT_LOCK(element);
    result_ = result.Take();
    GST_OBJECT_UNLOCK(element);
  }

 private:
  static constexpr guint kSettings = 1;
  static constexpr guint kResult = 2;

  OwnedStructure settings_;
  OwnedStructure result_;
};

}  // namespace gstnode::containers
