// GObjects as handles: one handle for each object, however often JS meets it.
#pragma once

#include <gst/app/app.h>
#include <gst/gst.h>

#include <string>
#include <utility>
#include <vector>

#include "runtime/convert.h"

namespace gstnode {

// The handle of `object`, made if need be. Null gives Id::kNone.
Id HandleOf(Env& env, gpointer object);

// The handle of a new top-level pipeline, which is stopped when the handle is released.
Id HandleOfPipeline(Env& env, GstElement* pipeline);

// Borrows the object behind a handle, which must be of `type`.
gpointer ObjectOf(Env& env, Id id, GType type);

// The same for any type, and whether it is an element, which is slow to ask of GLib.
std::pair<GObject*, bool> BorrowObject(Env& env, Id id);

template <class T>
inline constexpr GType (*kTypeOf)() = nullptr;
template <>
inline constexpr auto kTypeOf<GObject> = &g_object_get_type;
template <>
inline constexpr auto kTypeOf<GstObject> = &gst_object_get_type;
template <>
inline constexpr auto kTypeOf<GstElement> = &gst_element_get_type;
template <>
inline constexpr auto kTypeOf<GstBin> = &gst_bin_get_type;
template <>
inline constexpr auto kTypeOf<GstPad> = &gst_pad_get_type;
template <>
inline constexpr auto kTypeOf<GstPipeline> = &gst_pipeline_get_type;
template <>
inline constexpr auto kTypeOf<GstClock> = &gst_clock_get_type;
template <>
inline constexpr auto kTypeOf<GstDevice> = &gst_device_get_type;
template <>
inline constexpr auto kTypeOf<GstStreamCollection> = &gst_stream_collection_get_type;
template <>
inline constexpr auto kTypeOf<GstControlSource> = &gst_control_source_get_type;
template <>
inline constexpr auto kTypeOf<GstControlBinding> = &gst_control_binding_get_type;
template <>
inline constexpr auto kTypeOf<GstAppSink> = &gst_app_sink_get_type;
template <>
inline constexpr auto kTypeOf<GstAppSrc> = &gst_app_src_get_type;

template <class T>
struct Convert<Ref<T>, std::enable_if_t<!kIsMiniObject<T>>> {
  static Napi::Value ToJs(Env& env, const Ref<T>& object) {
    return gstnode::ToJs(env, HandleOf(env, object.get()));
  }
  static Ref<T> FromJs(Env& env, Napi::Value value) {
    return Retain(static_cast<T*>(ObjectOf(env, gstnode::FromJs<Id>(env, value), kTypeOf<T>())));
  }
};

// Takes ownership of an iterator over objects, and returns its current items.
template <class T>
std::vector<Ref<T>> Collect(GstIterator* adopted) {
  std::vector<Ref<T>> items;
  const Owned<GstIterator, gst_iterator_free> iterator(adopted);
  while (iterator) {
    Value item;
    const GstIteratorResult result = gst_iterator_next(iterator.get(), item.get());
    if (result == GST_ITERATOR_OK) {
      items.push_back(Retain(static_cast<T*>(g_value_get_object(item.get()))));
    } else if (result == GST_ITERATOR_RESYNC) {
      items.clear();
      gst_iterator_resync(iterator.get());
    } else {
      break;
    }
  }
  return items;
}

// A GstObject's name, or else that of its type.
std::string NameOf(gpointer object);

// For the JS thread. These throw `busy` rather than wait for a stream. Children come newest first.
std::vector<Ref<GstPad>> PadsOf(Env& env, const Ref<GstElement>& element);
std::vector<Ref<GstElement>> ChildrenOf(Env& env, const Ref<GstBin>& bin);

// Whether `object` is of the named type, whose plugin need not be loaded.
bool HasType(gpointer object, const char* name);

// Calls `hook` at each emission of a signal in the process, before its handlers.
void HookSignal(GType type, const char* signal, GSignalEmissionHook hook);

bool HasSometimesPads(GstElement* element);
// Whether `object` is exactly a GstBin or GstPipeline, and not a subclass such as decodebin.
bool IsPlainBin(gpointer object);

// The element itself and, if it is a bin, everything inside it at any depth.
std::vector<Ref<GstElement>> ElementsWithin(GstElement* element);

}  // namespace gstnode
