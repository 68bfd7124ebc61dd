#include <optional>

#include "modules.h"
#include "object/object.h"
#include "object/object_call.h"
#include "values/value.h"
#include "workarounds/fir_guard.h"

namespace gstnode {
namespace {

GParamSpec* SpecAt(Env& env, std::size_t index) { return env.properties().at(index).get(); }

// The object, and whether a quick check shows that it is stopped. It is borrowed, since taking a
// reference would cost as much as the rest of a read. GLib takes its own.
std::pair<GObject*, bool> Borrow(Env& env, Id id) {
  const auto [object, is_element] = BorrowObject(env, id);
  return {object, is_element && env.runner().IsIdle() && GST_OBJECT_PARENT(object) == nullptr &&
                      GST_STATE(object) == GST_STATE_NULL};
}

Value Get(GObject* object, const GParamSpec* spec) {
  Value value(spec->value_type);
  g_object_get_property(object, spec->name, value.get());
  return value;
}

// Some setters warn about a value and then apply part of it. Controllable properties accept their
// whole range, and are set too often to be read first.
bool NeedsUndo(const GParamSpec* spec) {
  const GType type = G_TYPE_FUNDAMENTAL(spec->value_type);
  return (spec->flags & (G_PARAM_READABLE | GST_PARAM_CONTROLLABLE)) == G_PARAM_READABLE &&
         type >= G_TYPE_CHAR && type <= G_TYPE_DOUBLE;
}

void Set(GObject* object, const GParamSpec* spec, const Value& value, const LogTrap& trap) {
  const Value before = NeedsUndo(spec) ? Get(object, spec) : Value();
  g_object_set_property(object, spec->name, value.get());
  PreventFirDoubleFree(object, spec);
  if (before && trap.HasCaught()) g_object_set_property(object, spec->name, before.get());
  trap.Check("could-not-set-property");
}

// Parses `text` as a pipeline description would. Undefined if it cannot be parsed.
Value ParseProperty(Env& env, std::size_t index, const std::string& text) {
  GParamSpec* spec = SpecAt(env, index);
  const LogTrap trap;
  Value value(IsLegacyArray(spec->value_type) ? GST_TYPE_ARRAY : spec->value_type);
  const bool is_read = G_VALUE_HOLDS(value.get(), spec->value_type)
                           ? gst_value_deserialize_with_pspec(value.get(), text.c_str(), spec)
                           : gst_value_deserialize(value.get(), text.c_str());
  return is_read && !trap.HasCaught() ? value : Value();
}

Value GetProperty(Env& env, Id id, std::size_t index) {
  const GParamSpec* spec = SpecAt(env, index);
  const auto [object, is_at_rest] = Borrow(env, id);
  if (is_at_rest || (spec->flags & kParamNeverWaits) != 0 || !IsStarted(env, object))
    return Get(object, spec);
  return Read(env, object, spec,
              [object = Retain(object), spec] { return Get(object.get(), spec); });
}

// Returns undefined once set. If the set stays queued, returns its job and the converted value.
Napi::Value SetProperty(Env& env, Id id, std::size_t index, Napi::Value wire) {
  const GParamSpec* spec = SpecAt(env, index);
  const LogTrap trap;
  const Value value = ValueFromJs(env, spec->value_type, wire);
  // A warning while the value was built leaves it half made.
  trap.Check("range");
  const auto [object, is_at_rest] = Borrow(env, id);
  if (is_at_rest || !ChangesOffThread(env, object)) {
    Set(object, spec, value, trap);
    return {};
  }
  const Id job =
      ChangeOrQueue(env, object, [object = Retain(object), spec, value, mailbox = env.mailbox()] {
        std::optional<FirGuard> guard;
        if (FirGuard::IsNeededFor(spec))
          guard.emplace(*mailbox, GST_BASE_TRANSFORM(object.get()), spec, value);
        Set(object.get(), spec, value, LogTrap());
      });
  return job == Id::kNone ? Napi::Value() : Tuple(env, job, value);
}

}  // namespace

void ExportProperties(Exports& exports) {
  exports.Add<ParseProperty>("parseProperty")
      .Add<GetProperty>("getProperty")
      .Add<SetProperty>("setProperty");
}

}  // namespace gstnode
