#include "controller/switchable_binding.h"

#include <gst/base/base.h>
#include <gst/controller/controller.h>

#include <algorithm>
#include <atomic>
#include <cstring>
#include <mutex>
#include <thread>

#include "controller/pad_sync.h"
#include "controller/sources.h"
#include "object/object.h"
#include "object/object_call.h"
#include "runtime/log_trap.h"
#include "runtime/subtype.h"

namespace gstnode {
namespace {

// Set while a proxy binding forwards a call, which then comes from another object's stream.
thread_local bool is_proxied = false;

// Makes a call on the inner binding.
template <class Call>
gboolean PassOn(GstControlBinding* inner, Call call) {
  const bool was_proxied = std::exchange(is_proxied, GST_IS_PROXY_CONTROL_BINDING(inner));
  const gboolean result = call(inner);
  is_proxied = was_proxied;
  return result;
}

struct SwitchableState {
  // Recursive, since an edit under LockBinding may switch the binding.
  std::recursive_mutex mutex;
  // `inner` is changed under both locks, so that readers need not wait for a property setter.
  std::mutex inner_mutex;
  Ref<GstControlBinding> inner;
  // A binding sets a value only if it differs from its last. This says that the property may not
  // have that value any more.
  bool is_stale = true;
  // The property as it was after the last sync.
  Value held;
  std::atomic<GstClockTime> position{GST_CLOCK_TIME_NONE};
  std::thread::id js_thread;

  std::shared_ptr<PadSync> pad_sync;
  bool has_warned = false;

  GstClockTime last_sync = GST_CLOCK_TIME_NONE;

  // The latest times that the object's own stream has asked for. Unlike `position`, they survive a
  // seek and a stop.
  GstClockTime last_start = GST_CLOCK_TIME_NONE;
  GstClockTime last_end = GST_CLOCK_TIME_NONE;
  // The control sources of `inner` that have had a live ramp.
  std::vector<Ref<GstControlSource>> ramped;
  // Encoded frames come out of order, so at an element's input only a new segment takes time back.
  bool needs_segment = false;
  std::atomic<bool> has_new_segment = false;

  void MoveTo(GstClockTime start, GstClockTime end) {
    position = end;
    if (is_proxied || !IsStreamingThread()) return;
    const bool may_go_back = has_new_segment.exchange(false) || !needs_segment;
    if (start < last_start && GST_CLOCK_TIME_IS_VALID(last_start)) {
      if (!may_go_back) return;
      for (const auto& source : ramped) RewindLiveRamp(source.get(), last_end, start);
    }
    last_start = start;
    last_end = end;
  }

  bool IsStreamingThread() const {
    return std::this_thread::get_id() != js_thread && !IsHelperThread();
  }

  Ref<GstControlBinding> Inner() {
    const std::lock_guard lock(inner_mutex);
    return inner;
  }

  bool IsActive() const { return inner && gst_control_binding_is_disabled(inner.get()) == FALSE; }
};

using SwitchableBinding = Subtype<GstControlBinding, SwitchableState>;

bool IsVolume(gpointer object) { return HasType(object, "GstVolume"); }

// A FIR filter frees memory twice when a new length makes it stop using the FFT. Binding its length
// requires `low-latency`, but that can be unset afterwards.
bool CouldDropFft(GstControlBinding* self, GstObject* object) {
  if (!g_str_equal(self->name, "length") ||
      !g_str_has_prefix(G_OBJECT_TYPE_NAME(object), "GstAudioWSinc"))
    return false;
  gboolean is_low_latency = FALSE;
  g_object_get(object, "low-latency", &is_low_latency, nullptr);
  return is_low_latency == FALSE;
}

void ReadHeld(GstControlBinding* self, GstObject* object) {
  Value& held = SwitchableBinding::Of(self).held;
  if (held) g_object_get_property(G_OBJECT(object), self->name, held.get());
}

gboolean SetValue(GstControlBinding* self, GstObject* object, GstClockTime time) {
  SwitchableState& state = SwitchableBinding::Of(self);
  const std::lock_guard lock(state.mutex);
  const GstClockTime before = std::exchange(state.last_sync, time);
  const GstClockTime last = std::exchange(state.is_stale, true) ? GST_CLOCK_TIME_NONE : before;
  state.MoveTo(time, time);
  if (!state.IsActive()) return TRUE;
  if (CouldDropFft(self, object)) {
    if (!std::exchange(state.has_warned, true))
      PostAutomationWarning(object, "Its length can be automated only with low-latency=true");
    return TRUE;
  }
  // At 1.0, `volume` is in passthrough until its next change, and so would miss a ramp's start.
  if (state.IsStreamingThread() && IsVolume(object)) {
    gst_base_transform_set_passthrough(GST_BASE_TRANSFORM(object), FALSE);
  }
  // An element may refuse a value that is within its range, and then keeps the one that it has.
  const LogTrap trap;
  const gboolean has_value = PassOn(state.inner.get(), [&](GstControlBinding* inner) {
    return gst_control_binding_sync_values(inner, object, time, last);
  });
  state.is_stale = has_value == FALSE;
  if (trap.HasCaught() && !std::exchange(state.has_warned, true)) {
    PostAutomationWarning(object, std::string("It refused a value from the automation of ") +
                                      self->name + ": " + trap.message());
  }
  ReadHeld(self, object);
  return has_value;
}

gboolean Sync(GstControlBinding* self, GstObject* object, GstClockTime time, GstClockTime) {
  const SwitchableState& state = SwitchableBinding::Of(self);
  if (!is_proxied && state.IsStreamingThread() && !state.pad_sync->AdmitsSync()) return TRUE;
  return SetValue(self, object, time);
}

// The C type of an array's items is the one that a GValue keeps at the start of its data.
void Repeat(const GValue* value, guint count, gpointer values) {
  const auto fill = [&](auto item) {
    std::memcpy(&item, &value->data[0], sizeof item);
    std::fill_n(static_cast<decltype(item)*>(values), count, item);
  };
  switch (G_TYPE_FUNDAMENTAL(G_VALUE_TYPE(value))) {
    case G_TYPE_ENUM:
      std::fill_n(static_cast<gint*>(values), count, g_value_get_enum(value));
      return;
    case G_TYPE_DOUBLE:
    case G_TYPE_INT64:
    case G_TYPE_UINT64:
      return fill(guint64{});
    case G_TYPE_LONG:
    case G_TYPE_ULONG:
      return fill(gulong{});
    default:
      return fill(guint32{});
  }
}

gboolean Values(GstControlBinding* self, GstClockTime time, GstClockTime interval, guint count,
                gpointer values) {
  SwitchableState& state = SwitchableBinding::Of(self);
  const std::lock_guard lock(state.mutex);
  state.MoveTo(time, time + count * interval);
  // Once `mute` has any binding, `volume` heeds only the values that it gets here.
  GstObject* object = GST_OBJECT_PARENT(self);
  const bool must_answer = object != nullptr && IsVolume(object) && g_str_equal(self->name, "mute");
  if (!state.IsActive() && !must_answer) return FALSE;
  if (!state.IsActive()) ReadHeld(self, object);
  // A binding skips the entries for which it has no value, and `volume` would still use them.
  if (state.held) Repeat(state.held.get(), count, values);
  const bool has_values =
      state.IsActive() &&
      PassOn(state.inner.get(), [&](GstControlBinding* inner) {
        return gst_control_binding_get_value_array(inner, time, interval, count, values);
      }) != FALSE;
  return has_values || must_answer;
}

GValue* OneValue(GstControlBinding* self, GstClockTime time) {
  const auto inner = SwitchableBinding::Of(self).Inner();
  return inner ? gst_control_binding_get_value(inner.get(), time) : nullptr;
}

gboolean GValues(GstControlBinding* self, GstClockTime time, GstClockTime interval, guint count,
                 GValue* values) {
  const auto inner = SwitchableBinding::Of(self).Inner();
  return inner && gst_control_binding_get_g_value_array(inner.get(), time, interval, count, values);
}

GType SwitchableType() {
  static const GType type = SwitchableBinding::Register(
      GST_TYPE_CONTROL_BINDING, "GstNodeSwitchableBinding", [](gpointer type, gpointer) {
        SwitchableBinding::InitClass(type);
        GstControlBindingClass* binding = GST_CONTROL_BINDING_CLASS(type);
        binding->sync_values = Sync;
        binding->get_value = OneValue;
        binding->get_value_array = Values;
        binding->get_g_value_array = GValues;
      });
  return type;
}

// After a seek or a new start, the old position means nothing.
void WatchForJumps(GstObject* object, const Ref<GstControlBinding>& binding) {
  const auto pad = SyncPadOf(object);
  if (!pad) return;
  SwitchableBinding::Of(binding.get()).needs_segment =
      !GST_IS_PAD(object) && GST_PAD_IS_SINK(pad.get());
  gst_pad_add_probe(
      pad.get(),
      static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM |
                                   GST_PAD_PROBE_TYPE_EVENT_FLUSH),
      [](GstPad*, GstPadProbeInfo* info, gpointer data) {
        const GstEventType type = GST_EVENT_TYPE(GST_PAD_PROBE_INFO_EVENT(info));
        if (type == GST_EVENT_SEGMENT) SwitchableBinding::Of(data).has_new_segment = true;
        if (type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_STREAM_START) {
          SwitchableBinding::Of(data).position = GST_CLOCK_TIME_NONE;
        }
        return GST_PAD_PROBE_OK;
      },
      Ref(binding).Leak(), g_object_unref);
}

// The qdata key of a property's switchable binding, which can be read without the object lock.
GQuark QuarkOf(const std::string& property) {
  return g_quark_from_string(("gst-node-binding-" + property).c_str());
}

Ref<GstControlBinding> FindSwitchable(GstObject* object, const std::string& property) {
  return Retain(GST_CONTROL_BINDING(g_object_get_qdata(G_OBJECT(object), QuarkOf(property))));
}

Ref<GstControlBinding> AddSwitchable(GstObject* object, const std::string& property,
                                     std::thread::id js_thread) {
  // A call that JS gave up on may have added it meanwhile.
  if (auto known = FindSwitchable(object, property)) return known;
  auto binding = NewBindingOfAnyProperty(SwitchableType(), object, property);
  SwitchableState& state = SwitchableBinding::Of(binding.get());
  state.js_thread = js_thread;
  state.pad_sync = PadSync::Of(object);
  // Only an element's own controllable properties are ever read as value arrays.
  constexpr int kInArrays = G_PARAM_READABLE | GST_PARAM_CONTROLLABLE;
  const GParamSpec* spec = binding->pspec;
  if ((spec->flags & kInArrays) == kInArrays &&
      G_TYPE_FUNDAMENTAL(spec->value_type) <= G_TYPE_DOUBLE) {
    state.held = Value(spec->value_type);
  }
  ReadHeld(binding.get(), object);
  gst_control_binding_set_disabled(binding.get(), TRUE);
  WatchForJumps(object, binding);
  gst_object_add_control_binding(object, binding.get());
  g_object_set_qdata_full(G_OBJECT(object), QuarkOf(property), Ref(binding).Leak(), g_object_unref);
  return binding;
}

Ref<GstControlBinding> SwitchableOf(Env& env, GstObject* object, const std::string& property) {
  if (auto known = FindSwitchable(object, property)) return known;
  // With no binding inside it has no effect, so there is nothing to undo.
  return ChangeOrUndo(
      env, object,
      [object = Retain(object), property, js_thread = std::this_thread::get_id()] {
        return AddSwitchable(object.get(), property, js_thread);
      },
      [](const Ref<GstControlBinding>&) {});
}

// The lock is held while the property is set, and a setter may wait for a stream.
std::unique_lock<std::recursive_mutex> Lock(Env& env, GstObject* object,
                                            const Ref<GstControlBinding>& self) {
  std::unique_lock lock(SwitchableBinding::Of(self.get()).mutex, std::defer_lock);
  while (!SpinUntil([&] { return lock.try_lock(); })) {
    Read(env, object, self.get(), [self] {
      const std::lock_guard until_free(SwitchableBinding::Of(self.get()).mutex);
      return true;
    });
  }
  return lock;
}

// Under the object's lock.
const GstSegment* SegmentOf(GstObject* object) {
  if (GST_IS_BASE_TRANSFORM(object)) return &GST_BASE_TRANSFORM(object)->segment;
  if (GST_IS_BASE_SRC(object)) return &GST_BASE_SRC(object)->segment;
  return GST_IS_AGGREGATOR_PAD(object) ? &GST_AGGREGATOR_PAD(object)->segment : nullptr;
}

// The object's own stream time, or zero. A position query would ask its neighbours.
GstClockTime OwnStreamTime(GstObject* object) {
  const auto element = ElementAround(object);
  if (!element) return 0;
  object = GST_IS_AGGREGATOR(element.get()) ? GST_OBJECT(GST_AGGREGATOR_SRC_PAD(element.get()))
                                            : GST_OBJECT(element.get());
  GstClockTime time = GST_CLOCK_TIME_NONE;
  GST_OBJECT_LOCK(object);
  const GstSegment* segment = SegmentOf(object);
  if (segment != nullptr && segment->format == GST_FORMAT_TIME) {
    const bool has_begun = segment->position != G_MAXUINT64 && segment->position > segment->start;
    time = gst_segment_to_stream_time(segment, GST_FORMAT_TIME,
                                      has_begun ? segment->position : segment->start);
  }
  GST_OBJECT_UNLOCK(object);
  if (gint64 position = -1;
      segment == nullptr &&
      gst_element_query_position(element.get(), GST_FORMAT_TIME, &position) != FALSE) {
    time = static_cast<GstClockTime>(position);
  }
  return GST_CLOCK_TIME_IS_VALID(time) ? time : 0;
}

}  // namespace

Ref<GstControlBinding> NewBindingOfAnyProperty(GType type, GstObject* object,
                                               const std::string& property) {
  GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(object), property.c_str());
  if (spec == nullptr) throw Failure("range", property + " cannot be controlled");
  auto binding = Ref<GstControlBinding>::Sink(
      GST_CONTROL_BINDING(g_object_new(type, "object", object, "name", property.c_str(), nullptr)));
  binding->pspec = spec;
  return binding;
}

void SwitchBinding(Env& env, GstObject* object, const std::string& property,
                   Ref<GstControlBinding> binding) {
  const auto self = SwitchableOf(env, object, property);
  SwitchableState& state = SwitchableBinding::Of(self.get());
  const auto lock = Lock(env, object, self);
  gst_control_binding_set_disabled(self.get(), !binding);
  // With no binding inside, it is not synced.
  if (!state.inner) state.position = GST_CLOCK_TIME_NONE;
  const std::lock_guard inner_lock(state.inner_mutex);
  state.inner = std::move(binding);
  state.is_stale = true;
  state.has_warned = false;
  state.ramped.clear();
}

void LockBinding(Env& env, GstObject* object, const std::string& property,
                 const std::function<void(GstClockTime)>& edit) {
  const auto self = SwitchableOf(env, object, property);
  SwitchableState& state = SwitchableBinding::Of(self.get());
  // Before our lock, since an element may call us while it holds its own.
  GstClockTime before = state.position;
  if (!GST_CLOCK_TIME_IS_VALID(before)) {
    before = Read(env, object, "stream time",
                  [object = Retain(object)] { return OwnStreamTime(object.get()); });
  }
  const auto lock = Lock(env, object, self);
  const GstClockTime position = state.position;
  edit(GST_CLOCK_TIME_IS_VALID(position) ? position : before);
}

void FollowLiveRamp(Env& env, GstObject* object, const std::string& property,
                    std::vector<Ref<GstControlSource>> sources, GstClockTime start,
                    GstClockTime end) {
  const auto self = SwitchableOf(env, object, property);
  SwitchableState& state = SwitchableBinding::Of(self.get());
  const auto lock = Lock(env, object, self);
  for (const auto& source : sources) MarkLiveRamp(source.get(), end);
  state.ramped = std::move(sources);
  state.last_start = std::min(state.last_start, start);
  state.last_end = start;
}

void SettleLiveRamp(Env& env, GstObject* object, const std::string& property, GstClockTime time) {
  const auto self = SwitchableOf(env, object, property);
  const SwitchableState& state = SwitchableBinding::Of(self.get());
  const auto lock = Lock(env, object, self);
  if (time >= state.last_start) return;
  for (const auto& source : state.ramped)
    RewindLiveRamp(source.get(), state.last_end, state.last_end);
}

}  // namespace gstnode
