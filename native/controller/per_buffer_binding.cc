// A control binding for the properties that GStreamer's own bindings refuse: those that are not
// marked as controllable, and those that are not numeric.
#include <gst/gst.h>

#include <cmath>
#include <mutex>
#include <optional>
#include <vector>

#include "controller/switchable_binding.h"
#include "modules.h"
#include "object/object.h"
#include "runtime/log_trap.h"
#include "runtime/subtype.h"
#include "values/value.h"

namespace gstnode {
namespace {

struct PerBufferState {
  // One, or one for each byte of a colour. Their values are within the property's range.
  std::vector<Ref<GstControlSource>> sources;
  std::optional<double> last;

  std::mutex steps_mutex;
  // For a non-numeric property, the source gives indexes into this list. It only grows.
  std::vector<Value> steps;
};

using PerBufferBinding = Subtype<GstControlBinding, PerBufferState>;

std::optional<double> NumberAt(GstControlBinding* self, GstClockTime time) {
  const GType type = self->pspec->value_type;
  double number = 0;
  for (const auto& source : PerBufferBinding::Of(self).sources) {
    double part = 0;
    if (gst_control_source_get_value(source.get(), time, &part) == FALSE) return std::nullopt;
    number =
        number * 256 + (type == G_TYPE_DOUBLE || type == G_TYPE_FLOAT ? part : std::rint(part));
  }
  return number;
}

Value ValueFor(GstControlBinding* self, double number) {
  PerBufferState& state = PerBufferBinding::Of(self);
  const std::lock_guard lock(state.steps_mutex);
  if (!state.steps.empty()) {
    const auto place = static_cast<std::size_t>(number);
    return place < state.steps.size() ? state.steps[place] : Value();
  }
  Value real(G_TYPE_DOUBLE);
  g_value_set_double(real.get(), number);
  Value value(self->pspec->value_type);
  return g_value_transform(real.get(), value.get()) != FALSE ? value : Value();
}

// Sets the value only if it has changed, since that may restart an encoder or renegotiate a filter.
gboolean Sync(GstControlBinding* self, GstObject* object, GstClockTime time, GstClockTime last) {
  PerBufferState& state = PerBufferBinding::Of(self);
  const auto number = NumberAt(self, time);
  if (!number) return FALSE;
  if (time >= last && number == state.last) return TRUE;
  const Value value = ValueFor(self, *number);
  if (!value) return FALSE;
  state.last = number;
  g_object_set_property(G_OBJECT(object), self->name, value.get());
  return TRUE;
}

GValue* OneValue(GstControlBinding* self, GstClockTime time) {
  const auto number = NumberAt(self, time);
  const Value value = number ? ValueFor(self, *number) : Value();
  return value ? static_cast<GValue*>(g_boxed_copy(G_TYPE_VALUE, value.get())) : nullptr;
}

GType PerBufferType() {
  static const GType type = PerBufferBinding::Register(
      GST_TYPE_CONTROL_BINDING, "GstNodePerBufferBinding", [](gpointer type, gpointer) {
        PerBufferBinding::InitClass(type);
        GST_CONTROL_BINDING_CLASS(type)->sync_values = Sync;
        GST_CONTROL_BINDING_CLASS(type)->get_value = OneValue;
      });
  return type;
}

Ref<GstControlBinding> NewPerBufferBinding(Env&, const Ref<GstObject>& object,
                                           const std::string& property,
                                           std::vector<Ref<GstControlSource>> sources) {
  auto binding = NewBindingOfAnyProperty(PerBufferType(), object.get(), property);
  PerBufferBinding::Of(binding.get()).sources = std::move(sources);
  return binding;
}

void AddSteps(Env& env, Id id, const std::vector<Value>& steps) {
  PerBufferState& state = PerBufferBinding::Of(ObjectOf(env, id, PerBufferType()));
  const std::lock_guard lock(state.steps_mutex);
  state.steps.insert(state.steps.end(), steps.begin(), steps.end());
}

// The text that a description takes for a value, or null if it has none.
Napi::Value SerializeValue(Env& env, Napi::Value typed) {
  const LogTrap trap;
  const Value value = FromJs<Value>(env, typed);
  trap.Check("range");
  const Owned<gchar> text(gst_value_serialize(value.get()));
  return ToJs(env, text.get());
}

}  // namespace

void ExportPerBufferBindings(Exports& exports) {
  exports.Add<NewPerBufferBinding>("newPerBufferBinding")
      .Add<AddSteps>("addSteps")
      .Add<SerializeValue>("serializeValue");
}

}  // namespace gstnode
