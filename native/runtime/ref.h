// Owning pointers. Each hand-over from C says how the reference arrives: adopted, added or sunk.
#pragma once

#include <gst/gst.h>

#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace gstnode {

template <class T>
inline constexpr bool kIsMiniObject =
    std::is_same_v<T, GstBuffer> || std::is_same_v<T, GstCaps> || std::is_same_v<T, GstEvent> ||
    std::is_same_v<T, GstMessage> || std::is_same_v<T, GstSample> ||
    std::is_same_v<T, GstTagList> || std::is_same_v<T, GstContext> || std::is_same_v<T, GstQuery> ||
    std::is_same_v<T, GstToc>;

// One reference to a GObject or a GstMiniObject.
template <class T>
class Ref {
 public:
  Ref() = default;
  Ref(const Ref& other) : ptr_(AddRef(other.ptr_)) {}
  Ref(Ref&& other) noexcept : ptr_(other.Leak()) {}
  Ref& operator=(Ref other) noexcept {
    std::swap(ptr_, other.ptr_);
    return *this;
  }
  ~Ref() {
    if (ptr_ == nullptr) return;
    if constexpr (kIsMiniObject<T>) {
      gst_mini_object_unref(GST_MINI_OBJECT_CAST(ptr_));
    } else {
      g_object_unref(ptr_);
    }
  }

  // For "transfer full".
  static Ref Adopt(T* ptr) { return Ref(ptr); }
  // For "transfer none".
  static Ref Retain(T* ptr) { return Ref(AddRef(ptr)); }
  // For "transfer floating".
  static Ref Sink(T* ptr) {
    return Ref(ptr != nullptr ? static_cast<T*>(g_object_ref_sink(ptr)) : nullptr);
  }

  T* get() const { return ptr_; }
  T* operator->() const { return ptr_; }
  explicit operator bool() const { return ptr_ != nullptr; }

  // Gives the reference to a C function that takes it.
  T* Leak() { return std::exchange(ptr_, nullptr); }

 private:
  explicit Ref(T* ptr) : ptr_(ptr) {}

  static T* AddRef(T* ptr) {
    if (ptr == nullptr) return nullptr;
    if constexpr (kIsMiniObject<T>) {
      gst_mini_object_ref(GST_MINI_OBJECT_CAST(ptr));
    } else {
      g_object_ref(ptr);
    }
    return ptr;
  }

  T* ptr_ = nullptr;
};

template <class T>
Ref<T> Adopt(T* ptr) {
  return Ref<T>::Adopt(ptr);
}

template <class T>
Ref<T> Retain(T* ptr) {
  return Ref<T>::Retain(ptr);
}

template <auto Free>
struct Freer {
  template <class T>
  void operator()(T* ptr) const {
    Free(ptr);
  }
};

// Sole ownership of something that C frees with `Free`.
template <class T, auto Free = g_free>
using Owned = std::unique_ptr<T, Freer<Free>>;

using OwnedError = Owned<GError, g_error_free>;
using OwnedStructure = Owned<GstStructure, gst_structure_free>;

// Copies and frees a string that came as "transfer full".
inline std::string AdoptString(gchar* text) {
  const Owned<gchar> owned(text);
  return owned ? owned.get() : "";
}

// The same for a list of strings that ends in null.
inline std::vector<std::string> AdoptStrings(gchar** strings) {
  const Owned<gchar*, g_strfreev> owned(strings);
  return {strings, strings + (owned ? g_strv_length(strings) : 0)};
}

// A GValue that unsets itself.
class Value {
 public:
  Value() = default;
  explicit Value(GType type) { g_value_init(&value_, type); }
  explicit Value(const GValue* source) : Value(G_VALUE_TYPE(source)) {
    g_value_copy(source, &value_);
  }
  Value(const Value& other) {
    if (other) *this = Value(other.get());
  }
  Value(Value&& other) noexcept : value_(std::exchange(other.value_, GValue{})) {}
  Value& operator=(Value other) noexcept {
    std::swap(value_, other.value_);
    return *this;
  }
  ~Value() {
    if (*this) g_value_unset(&value_);
  }

  GValue* get() { return &value_; }
  const GValue* get() const { return &value_; }
  explicit operator bool() const { return G_VALUE_TYPE(&value_) != G_TYPE_INVALID; }

 private:
  GValue value_{};
};

// The user data of a C callback: a share of a `T`, held until C calls `Destroy`.
template <class T>
struct UserData {
  static gpointer New(std::shared_ptr<T> data) {
    return std::make_unique<std::shared_ptr<T>>(std::move(data)).release();
  }
  static T& Get(gpointer data) { return **static_cast<std::shared_ptr<T>*>(data); }
  static void Destroy(gpointer data) {
    const std::unique_ptr<std::shared_ptr<T>> adopted(static_cast<std::shared_ptr<T>*>(data));
  }
};

}  // namespace gstnode
