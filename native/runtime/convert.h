// C++ values to JS and back. A folder that adds a type specialises Convert for it.
#pragma once

#include <napi.h>

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "runtime/env.h"

namespace gstnode {

template <class T, class = void>
struct Convert;

template <class T>
Napi::Value ToJs(Env& env, const T& value) {
  return Convert<std::decay_t<const T>>::ToJs(env, value);
}

template <class T>
T FromJs(Env& env, Napi::Value value) {
  return Convert<T>::FromJs(env, value);
}

// A JS array of mixed values.
template <class... T>
Napi::Value Tuple(Env& env, const T&... items) {
  Napi::Array array = Napi::Array::New(env.js(), sizeof...(T));
  std::uint32_t index = 0;
  (array.Set(index++, ToJs(env, items)), ...);
  return array;
}

// Item `index` of a JS array.
template <class T>
T Item(Env& env, Napi::Value array, std::uint32_t index) {
  return FromJs<T>(env, array.As<Napi::Array>().Get(index));
}

// Builds a JS object, field by field.
class Record {
 public:
  explicit Record(Env& env) : env_(env), object_(Napi::Object::New(env.js())) {}

  template <class T>
  Record& Set(const char* key, const T& value) {
    object_.Set(key, ToJs(env_, value));
    return *this;
  }
  Napi::Value value() const { return object_; }

 private:
  Env& env_;
  Napi::Object object_;
};

// A bigint of nanoseconds, or null for GST_CLOCK_TIME_NONE.
struct Time {
  GstClockTime ns = GST_CLOCK_TIME_NONE;
};

template <class T>
struct Convert<T, std::enable_if_t<std::is_base_of_v<Napi::Value, T>>> {
  static Napi::Value ToJs(Env&, const T& value) { return value; }
  static T FromJs(Env&, Napi::Value value) { return value.As<T>(); }
};

template <>
struct Convert<bool> {
  static Napi::Value ToJs(Env& env, bool value) { return Napi::Boolean::New(env.js(), value); }
  static bool FromJs(Env&, Napi::Value value) { return value.As<Napi::Boolean>(); }
};

// As a number. Integers that need all 64 bits go through Napi::BigInt.
template <class T>
struct Convert<T, std::enable_if_t<std::is_arithmetic_v<T> && !std::is_same_v<T, bool>>> {
  static Napi::Value ToJs(Env& env, T value) {
    return Napi::Number::New(env.js(), static_cast<double>(value));
  }
  static T FromJs(Env&, Napi::Value value) {
    if constexpr (std::is_integral_v<T>) {
      return static_cast<T>(value.As<Napi::Number>().Int64Value());
    } else {
      return static_cast<T>(value.As<Napi::Number>().DoubleValue());
    }
  }
};

template <>
struct Convert<Id> {
  static Napi::Value ToJs(Env& env, Id id) {
    return gstnode::ToJs(env, static_cast<std::int64_t>(id));
  }
  static Id FromJs(Env& env, Napi::Value value) {
    return static_cast<Id>(gstnode::FromJs<std::int64_t>(env, value));
  }
};

template <>
struct Convert<const char*> {
  static Napi::Value ToJs(Env& env, const char* text) {
    return text != nullptr ? Napi::String::New(env.js(), text) : env.js().Null();
  }
};

template <>
struct Convert<char*> : Convert<const char*> {};

template <>
struct Convert<std::string> {
  static Napi::Value ToJs(Env& env, const std::string& text) {
    return Napi::String::New(env.js(), text);
  }
  static std::string FromJs(Env&, Napi::Value value) { return value.As<Napi::String>(); }
};

template <>
struct Convert<Bytes> {
  static Bytes FromJs(Env& env, Napi::Value value) {
    void* data = nullptr;
    std::size_t size = 0;
    if (napi_get_buffer_info(env.js(), value, &data, &size) != napi_ok) {
      throw Failure("type", "Expected bytes");
    }
    return {data, size};
  }
};

template <>
struct Convert<Time> {
  static Napi::Value ToJs(Env& env, Time time) {
    if (!GST_CLOCK_TIME_IS_VALID(time.ns)) return env.js().Null();
    return Napi::BigInt::New(env.js(), static_cast<std::uint64_t>(time.ns));
  }
  static Time FromJs(Env&, Napi::Value value) {
    if (value.IsNull()) return {};
    bool lossless = false;
    return {value.As<Napi::BigInt>().Uint64Value(&lossless)};
  }
};

template <class T>
struct Convert<std::optional<T>> {
  static Napi::Value ToJs(Env& env, const std::optional<T>& value) {
    return value ? gstnode::ToJs(env, *value) : env.js().Null();
  }
  static std::optional<T> FromJs(Env& env, Napi::Value value) {
    if (value.IsNull()) return std::nullopt;
    return gstnode::FromJs<T>(env, value);
  }
};

template <class T>
struct Convert<std::vector<T>> {
  static Napi::Value ToJs(Env& env, const std::vector<T>& items) {
    Napi::Array array = Napi::Array::New(env.js(), items.size());
    for (std::uint32_t i = 0; i < items.size(); ++i) array.Set(i, gstnode::ToJs(env, items[i]));
    return array;
  }
  static std::vector<T> FromJs(Env& env, Napi::Value value) {
    std::vector<T> items;
    const std::uint32_t length = value.As<Napi::Array>().Length();
    items.reserve(length);
    for (std::uint32_t i = 0; i < length; ++i) items.push_back(Item<T>(env, value, i));
    return items;
  }
};

// For C functions that take null for "none".
inline const char* OrNull(const std::optional<std::string>& text) {
  return text ? text->c_str() : nullptr;
}

}  // namespace gstnode
