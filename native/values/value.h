// GValues to and from the wire form that lib/core/runtime/wire.ts describes. TypeScript has checked
// a value against its type by the time it gets here.
#pragma once

#include <gst/gst.h>

#include <string>

#include "runtime/convert.h"

namespace gstnode {

Napi::Value ValueToJs(Env& env, const GValue* value);
Napi::Value StructureToJs(Env& env, const GstStructure* structure);
std::vector<Napi::Value> FieldsToJs(Env& env, const GstStructure* structure);
Napi::Value TagsToJs(Env& env, const GstTagList* tags);

Value ValueFromJs(Env& env, GType type, Napi::Value wire);
OwnedStructure StructureFromJs(Env& env, Napi::Value wire);

// Marks a property whose getter takes no lock that a stream could hold.
inline constexpr int kParamNeverWaits = GST_PARAM_USER_SHIFT;

// Throws if there is no such type.
GType TypeNamed(const std::string& name);

// GValueArray is deprecated, yet the FIR filters and interleave have properties of it.
inline bool IsLegacyArray(GType type) { return g_str_equal(g_type_name(type), "GValueArray"); }

template <>
struct Convert<Value> {
  static Napi::Value ToJs(Env& env, const Value& value) {
    return value ? ValueToJs(env, value.get()) : env.js().Undefined();
  }
  // From a pair of type name and wire form.
  static Value FromJs(Env& env, Napi::Value pair) {
    return ValueFromJs(env, TypeNamed(Item<std::string>(env, pair, 0)),
                       Item<Napi::Value>(env, pair, 1));
  }
};

// Caps are passed as text: they are small, and a string needs no lifetime management.
template <>
struct Convert<Ref<GstCaps>> {
  static Napi::Value ToJs(Env& env, const Ref<GstCaps>& caps);
  static Ref<GstCaps> FromJs(Env& env, Napi::Value text);
};

}  // namespace gstnode
