#include "controller/switchable_binding.h"

#include <gst/base/base.h>

#include <algorithm>
#include <atomic>
#include <cstring>
#include <mutex>
#include <thread>

#include "core/object.h"
#include "core/object_call.h"
#include "runtime/log_trap.h"
#include "runtime/subtype.h"

namespace gstnode {
namespace {

struct SwitchableState {
  // Recursive, since an edit under LockBinding may switch the binding.
  std::recursive_mutex mutex;
  // Changed under both locks, so that those who only read values need not wait for a setter.
  std::mutex inner_mutex;
  Ref<GstControlBinding> inner;
  // A binding sets a value only if it differs from its last. This says that the property may not
  // have that value any more.
  bool is_stale = true;
  // The property as it was after the last sync.
  Value held;
  std::atomic<GstClockTime> position{GST_CLOCK_TIME_NONE};
  std::thread::id js_thread;

  // See SyncAhead.
  bool is_synced_ahead = false;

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

// `volume` at 1.0 lets buffers by untouched until it next changes, and so would miss a ramp's
// start.
void LeavePassthrough(GstObject* object) {
  if (!g_str_equal(G_OBJECT_TYPE_NAME(object), "GstVolume")) return;
  gst_base_transform_set_passthrough(GST_BASE_TRANSFORM(object), FALSE);
}

gboolean SetValue(GstControlBinding* self, GstObject* object, GstClockTime time,
                  GstClockTime last) {
  SwitchableState& state = SwitchableBinding::Of(self);
  const std::lock_guard lock(state.mutex);
  // An element may refuse a value that is within its range, and then keeps the one that it has.
  const LogTrap ignored;
  state.position = time;
  const bool is_stale = std::exchange(state.is_stale, true);
  if (!state.IsActive()) return TRUE;
  if (state.IsStreamingThread()) LeavePassthrough(object);
  const gboolean has_value = gst_control_binding_sync_values(state.inner.get(), object, time,
                                                             is_stale ? GST_CLOCK_TIME_NONE : last);
  state.is_stale = has_value == FALSE;
  if (state.held) g_object_get_property(G_OBJECT(object), self->name, state.held.get());
  return has_value;
}

gboolean Sync(GstControlBinding* self, GstObject* object, GstClockTime time, GstClockTime last) {
  const SwitchableState& state = SwitchableBinding::Of(self);
  if (state.is_synced_ahead && state.IsStreamingThread()) return TRUE;
  return SetValue(self, object, time, last);
}

// The echo and FIR filters sync while they hold a lock that their own setters take, and so
// deadlock. Their properties are set just before each buffer gets to them instead.
void SyncAhead(GstObject* object, const Ref<GstControlBinding>& binding) {
  const auto is_a = [&](const char* type) {
    return g_type_is_a(G_OBJECT_TYPE(object), g_type_from_name(type));
  };
  if (!is_a("GstAudioEcho") && !is_a("GstAudioFXBaseFIRFilter")) return;
  SwitchableBinding::Of(binding.get()).is_synced_ahead = true;
  const auto sync = [](GstPad* pad, GstPadProbeInfo* info, gpointer self) {
    GstObject* filter = GST_OBJECT_PARENT(pad);
    const GstSegment& segment = GST_BASE_TRANSFORM(filter)->segment;
    if (segment.format != GST_FORMAT_TIME) return GST_PAD_PROBE_OK;
    const GstClockTime time =
        gst_segment_to_stream_time(&segment, GST_FORMAT_TIME, GST_BUFFER_PTS(info->data));
    if (!GST_CLOCK_TIME_IS_VALID(time)) return GST_PAD_PROBE_OK;
    // Listeners hear of it once the binding is unlocked.
    g_object_freeze_notify(G_OBJECT(filter));
    SetValue(GST_CONTROL_BINDING(self), filter, time, filter->last_sync);
    g_object_thaw_notify(G_OBJECT(filter));
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(GST_BASE_TRANSFORM_SINK_PAD(object), GST_PAD_PROBE_TYPE_BUFFER, sync,
                    Ref(binding).Leak(), g_object_unref);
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
  state.position = time + count * interval;
  if (!state.IsActive()) return FALSE;
  // A binding leaves the places alone for which it has no value, and `volume` would play them.
  if (state.held) Repeat(state.held.get(), count, values);
  return gst_control_binding_get_value_array(state.inner.get(), time, interval, count, values);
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
void ForgetPositionAtFlushes(GstObject* object, const Ref<GstControlBinding>& binding) {
  std::vector<Ref<GstPad>> pads;
  if (GST_IS_PAD(object)) pads.push_back(Retain(GST_PAD(object)));
  if (GST_IS_ELEMENT(object)) pads = Collect<GstPad>(gst_element_iterate_pads(GST_ELEMENT(object)));
  if (pads.empty()) return;
  gst_pad_add_probe(
      pads.front().get(),
      static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM |
                                   GST_PAD_PROBE_TYPE_EVENT_FLUSH),
      [](GstPad*, GstPadProbeInfo* info, gpointer data) {
        const GstEventType type = GST_EVENT_TYPE(GST_PAD_PROBE_INFO_EVENT(info));
        if (type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_STREAM_START) {
          SwitchableBinding::Of(data).position = GST_CLOCK_TIME_NONE;
        }
        return GST_PAD_PROBE_OK;
      },
      Ref(binding).Leak(), g_object_unref);
}

// Where an object notes the switchable binding of a property, which it can be asked with no lock.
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
  auto binding = Ref<GstControlBinding>::Sink(GST_CONTROL_BINDING(
      g_object_new(SwitchableType(), "object", object, "name", property.c_str(), nullptr)));
  SwitchableBinding::Of(binding.get()).js_thread = js_thread;
  const GParamSpec* spec = binding->pspec;
  if (spec == nullptr) throw Failure("range", property + " cannot be controlled");
  if ((spec->flags & G_PARAM_READABLE) != 0) {
    SwitchableBinding::Of(binding.get()).held = Value(spec->value_type);
    g_object_get_property(G_OBJECT(object), spec->name,
                          SwitchableBinding::Of(binding.get()).held.get());
  }
  gst_control_binding_set_disabled(binding.get(), TRUE);
  ForgetPositionAtFlushes(object, binding);
  SyncAhead(object, binding);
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

// Where the object says that it is, or zero. A position query would ask its neighbours.
GstClockTime OwnStreamTime(GstObject* object) {
  const auto parent = Adopt(gst_object_get_parent(object));
  const bool is_mixed = GST_IS_PAD(object) && GST_IS_AGGREGATOR(parent.get());
  if (GstObject* mixer = is_mixed ? parent.get() : object; GST_IS_AGGREGATOR(mixer)) {
    object = GST_OBJECT(GST_AGGREGATOR_SRC_PAD(mixer));
  }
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
      segment == nullptr && GST_IS_ELEMENT(object) &&
      gst_element_query_position(GST_ELEMENT(object), GST_FORMAT_TIME, &position) != FALSE) {
    time = static_cast<GstClockTime>(position);
  }
  return GST_CLOCK_TIME_IS_VALID(time) ? time : 0;
}

}  // namespace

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

}  // namespace gstnode
