// Control bindings, and the controller's functions on objects.
#include <gst/controller/controller.h>

#include <limits>

#include "controller/moment.h"
#include "controller/pad_sync.h"
#include "controller/switchable_binding.h"
#include "modules.h"
#include "object/object.h"
#include "object/object_call.h"
#include "values/value.h"

namespace gstnode {
namespace {

using Binding = Ref<GstControlBinding>;
using Source = Ref<GstControlSource>;

Binding Checked(GstControlBinding* floating) {
  Binding binding = Binding::Sink(floating);
  if (!binding || binding->pspec == nullptr) {
    throw Failure("range", "The property cannot be controlled by this kind of binding");
  }
  return binding;
}

Binding NewDirectBinding(Env&, const Ref<GstObject>& object, const std::string& property,
                         const Source& source, bool absolute) {
  const auto make =
      absolute ? gst_direct_control_binding_new_absolute : gst_direct_control_binding_new;
  return Checked(make(object.get(), property.c_str(), source.get()));
}

Binding NewArgbBinding(Env&, const Ref<GstObject>& object, const std::string& property,
                       const std::vector<std::optional<Source>>& channels) {
  const auto at = [&](std::size_t i) { return channels.at(i) ? channels[i]->get() : nullptr; };
  return Checked(
      gst_argb_control_binding_new(object.get(), property.c_str(), at(0), at(1), at(2), at(3)));
}

Binding NewProxyBinding(Env&, const Ref<GstObject>& object, const std::string& property,
                        const Ref<GstObject>& other, const std::string& other_property) {
  return Checked(gst_proxy_control_binding_new(object.get(), property.c_str(), other.get(),
                                               other_property.c_str()));
}

Value BindingValue(Env&, const Binding& binding, Moment time) {
  const Owned<GValue> result(gst_control_binding_get_value(binding.get(), time.ns));
  Value value;
  if (result) *value.get() = *result;
  return value;
}

double NumberIn(const Value& value) {
  if (!value) return std::numeric_limits<double>::quiet_NaN();
  if (G_VALUE_HOLDS_ENUM(value.get())) return g_value_get_enum(value.get());
  if (G_VALUE_HOLDS_BOOLEAN(value.get())) return g_value_get_boolean(value.get());
  Value number(G_TYPE_DOUBLE);
  g_value_transform(value.get(), number.get());
  return g_value_get_double(number.get());
}

void BindingValues(Env& env, const Binding& binding, Time start, Time interval,
                   Napi::Float64Array values) {
  // One at a time, since in an array an ARGB binding makes up the values that its sources lack.
  for (std::size_t i = 0; i < values.ElementLength(); ++i) {
    values[i] = NumberIn(BindingValue(env, binding, {start.ns + i * interval.ns}));
  }
}

// A sync sets properties, so it can stay queued like a property set. Its result is then unknown.
template <class Sync>
std::optional<bool> SyncOrQueue(Env& env, const Ref<GstObject>& object, Sync sync) {
  const auto has_values = std::make_shared<bool>();
  const Id job = ChangeOrQueue(env, object.get(), [=] { *has_values = sync() != FALSE; });
  return job == Id::kNone ? std::optional(*has_values) : std::nullopt;
}

std::optional<bool> SyncBinding(Env& env, const Binding& binding, const Ref<GstObject>& object,
                                Time time) {
  return SyncOrQueue(env, object, [=] {
    // With no time for the last sync, the value is set even if the binding has set it before.
    return gst_control_binding_sync_values(binding.get(), object.get(), time.ns,
                                           GST_CLOCK_TIME_NONE);
  });
}

void SetBindingDisabled(Env&, const Binding& binding, bool disabled) {
  gst_control_binding_set_disabled(binding.get(), disabled);
}

void AttachBinding(Env& env, const Ref<GstObject>& object, const std::string& property,
                   std::optional<Binding> binding) {
  SwitchBinding(env, object.get(), property, binding ? std::move(*binding) : Binding());
}

void HoldStream(Env& env, const Ref<GstObject>& object, const std::string& property,
                const Napi::Function& edit) {
  LockBinding(env, object.get(), property, [&](GstClockTime now) {
    env.Call(edit, ToJs(env, Time{now}), env.js().Undefined());
  });
}

void FollowRamp(Env& env, const Ref<GstObject>& object, const std::string& property,
                std::vector<Source> sources, Time start, Time end) {
  FollowLiveRamp(env, object.get(), property, std::move(sources), start.ns, end.ns);
}

void SettleRamp(Env& env, const Ref<GstObject>& object, const std::string& property, Time time) {
  SettleLiveRamp(env, object.get(), property, time.ns);
}

bool HasSyncPad(Env& env, const Ref<GstObject>& object) {
  return Read(env, object.get(), "sync pad",
              [object] { return static_cast<bool>(SyncPadOf(object.get())); });
}

std::optional<bool> SyncValues(Env& env, const Ref<GstObject>& object, Time time) {
  return SyncOrQueue(env, object, [=] { return gst_object_sync_values(object.get(), time.ns); });
}

Time ControlRateOf(Env&, const Ref<GstObject>& object) {
  return {gst_object_get_control_rate(object.get())};
}

void SetControlRate(Env&, const Ref<GstObject>& object, Time rate) {
  gst_object_set_control_rate(object.get(), rate.ns);
}

Time SuggestNextSync(Env&, const Ref<GstObject>& object) {
  // Before the first sync, GStreamer would add to the time that stands for "none".
  if (!GST_CLOCK_TIME_IS_VALID(object->last_sync)) return {};
  return {gst_object_suggest_next_sync(object.get())};
}

}  // namespace

void ExportControlBindings(Exports& exports) {
  exports.Add<NewDirectBinding>("newDirectBinding")
      .Add<NewArgbBinding>("newArgbBinding")
      .Add<NewProxyBinding>("newProxyBinding")
      .Add<BindingValue>("bindingValue")
      .Add<BindingValues>("bindingValues")
      .Add<SyncBinding>("syncBinding")
      .Add<SetBindingDisabled>("setBindingDisabled")
      .Add<AttachBinding>("attachBinding")
      .Add<HoldStream>("holdStream")
      .Add<FollowRamp>("followRamp")
      .Add<SettleRamp>("settleRamp")
      .Add<HasSyncPad>("hasSyncPad")
      .Add<SyncValues>("syncValues")
      .Add<ControlRateOf>("controlRateOf")
      .Add<SetControlRate>("setControlRate")
      .Add<SuggestNextSync>("suggestNextSync");
}

}  // namespace gstnode
