// Shared by the six base classes: forwards a GStreamer virtual function to a method in JS.
#pragma once

#include <gst/gst.h>

#include <atomic>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "object/emission.h"
#include "object/object.h"
#include "values/metas.h"
#include "values/origin.h"
#include "values/value.h"

namespace gstnode {

// Something that an element's author has set, such as its latency.
struct Setting {
  std::vector<guint64> numbers;
  Ref<GstCaps> caps;
};

struct Definition;

// One of the base classes.
struct Kind {
  GType (*parent)();
  void (*init_class)(gpointer, const Definition&);
  // Hands a setting to the base class, between two buffers. May be null.
  void (*apply)(GstElement*, const std::string& name, const Setting&);
  void (*init)(GstElement*) = nullptr;
};

extern const Kind kBaseSrc, kPushSrc, kBaseTransform, kBaseSink, kBaseParse, kAggregator;

// The shape of a JS class, which is all that its GType knows.
struct Definition {
  const Kind* kind = nullptr;
  std::string name;
  std::string description;
  std::set<std::string, std::less<>> hooks;
  Ref<GstCaps> sink_caps;
  Ref<GstCaps> src_caps;
  std::vector<Owned<GParamSpec, g_param_spec_unref>> properties;

  bool Has(std::string_view hook) const { return hooks.count(hook) > 0; }
};

// A buffer as an argument. JS gets its memory, and keeps the buffer until the method has settled.
struct Loan {
  Ref<GstPad> pad;
  Ref<GstBuffer> buffer;
  // The caller has it mapped for writing.
  bool is_writable = false;
  // Set if the pad's own caps and segment may already be those of a later buffer.
  std::optional<Origin> origin = std::nullopt;
};

template <>
struct Convert<Loan> {
  static Napi::Value ToJs(Env& env, const Loan& loan);
};

// The result of a call that handles a buffer. It has a value only if the flow is OK.
struct Reply {
  GstFlowReturn flow;
  Value value;
};

// The state of one element.
class Bridge : public std::enable_shared_from_this<Bridge> {
 public:
  using Args = std::function<Napi::Value(Env&)>;

  static Bridge& Of(gpointer element);
  static void Attach(GstElement* element, const Definition& definition);

  Bridge(GstElement* element, const Definition& definition);

  // Calls go to the returned handle until it is released.
  Id Connect(Env& env, Id owner);

  const Definition& definition() const { return definition_; }
  bool is_connected() const { return mailbox_ != nullptr; }

  // Calls a JS method. The value is empty if the class lacks it, or it failed or was abandoned.
  template <class... T>
  Value Call(const char* hook, GType result, T... args) {
    if (!definition_.Has(hook)) return {};
    return Ask(WaitReason::kMethod, result, Pack(hook, std::move(args)...));
  }

  // The same for a method that deals with data, which a flush or a stop cuts short.
  template <class... T>
  Reply Stream(const char* hook, GType result, T... args) {
    return AskUnlessFlushing(result, Pack(hook, std::move(args)...));
  }

  // These give true if the class lacks the method.
  bool Start();
  bool Stop();
  bool SetCaps(GstPad* pad, GstCaps* caps, GstCaps* other = nullptr);

  // Shows JS an event, and gives it to `next` unless JS drops it.
  gboolean Event(GstPad* pad, GstEvent* adopted, const std::function<gboolean(GstEvent*)>& next);

  void SetFlushing(bool flushing, GstPad* pad = nullptr);
  // Calls SetFlushing for each flush event that passes `pad`.
  void WatchFlushes(GstPad* pad);

  // A setting that `lasts` is reapplied at each start, since base classes reset it when stopped.
  void Set(const std::string& name, Setting setting, bool lasts);
  std::optional<Setting> Get(const std::string& name);
  // Applies the pending settings. Call on the streaming thread.
  void Settle();
  // Calls Settle(), and sets the automated properties to their values at `time`.
  void Prepare(const GstSegment& segment, guint64 time);

  // The metas that the running method has set for its output. Taking them clears them.
  void SetOutputMetas(Metas metas);
  Metas TakeOutputMetas();

  void GetProperty(guint index, GValue* value);
  void SetProperty(guint index, const GValue* value);

 private:
  template <class... T>
  static Args Pack(const char* hook, T... args) {
    return [hook, args...](Env& env) { return Tuple(env, hook, args...); };
  }

  Value Ask(WaitReason::Kind kind, GType type, Args args);
  Reply AskUnlessFlushing(GType type, Args args);
  bool Agrees(const char* hook, Args args);

  GstElement* element_;  // Owns this.
  const Definition& definition_;
  // Set as the element is made, and then constant.
  std::shared_ptr<Mailbox> mailbox_;
  Id id_ = Id::kNone;
  Id owner_ = Id::kNone;
  // Goes up at each start and each end of a flush, and so is odd during one.
  std::atomic<guint> flushes_{0};

  std::mutex mutex_;
  Metas output_metas_;
  std::vector<Value> properties_;
  std::map<std::string, Setting> settings_;
  std::vector<std::pair<std::string, Setting>> unsettled_;
};

// The class that `element` derives from. Types that are written in JS are final.
template <class Class>
Class* ParentOf(gpointer element) {
  return static_cast<Class*>(g_type_class_peek_parent(G_OBJECT_GET_CLASS(element)));
}

// Gives a base class its `start` and `stop`.
template <class Class>
void SetStartAndStop(Class* base) {
  base->start = [](auto* self) -> gboolean { return Bridge::Of(self).Start(); };
  base->stop = [](auto* self) -> gboolean { return Bridge::Of(self).Stop(); };
}

// The caps in the result of a call, or null.
inline Ref<GstCaps> CapsIn(const Value& value) {
  return value ? Adopt(static_cast<GstCaps*>(g_value_dup_boxed(value.get()))) : Ref<GstCaps>();
}

// The formats of `caps` that `filter` allows too, if there is one.
inline GstCaps* Filtered(Ref<GstCaps> caps, GstCaps* filter) {
  if (filter == nullptr) return caps.Leak();
  return gst_caps_intersect_full(filter, caps.get(), GST_CAPS_INTERSECT_FIRST);
}

// The buffer in a reply of the type GstSample, or null. It is writable, and has its sample's caps
// and segment, if any, in `origin`.
Ref<GstBuffer> TakeBuffer(Reply& reply, Origin& origin);

// The caps and the segment of the next buffer on an aggregator's input.
Origin OriginOfInput(GstPad* pad);

}  // namespace gstnode
