#include "core/object.h"
#include "core/object_call.h"
#include "core/value.h"
#include "modules.h"

namespace gstnode {
namespace {

GParamSpec* SpecAt(Env& env, std::size_t index) { return env.properties().at(index).get(); }

// Borrowed, since a reference would cost as much as the rest of a read. GLib adds one of its own.
GObject* Borrow(Env& env, Id id) { return static_cast<GObject*>(ObjectOf(env, id, G_TYPE_OBJECT)); }

Value Get(GObject* object, const GParamSpec* spec) {
  Value value(spec->value_type);
  g_object_get_property(object, spec->name, value.get());
  return value;
}

void Set(GObject* object, const GParamSpec* spec, const Value& value) {
  const LogTrap trap;
  g_object_set_property(object, spec->name, value.get());
  trap.Check("could-not-set-property");
}

Value GetProperty(Env& env, Id id, std::size_t index) {
  const GParamSpec* spec = SpecAt(env, index);
  GObject* object = Borrow(env, id);
  if ((spec->flags & kParamNeverWaits) != 0 || !IsStarted(env, object)) return Get(object, spec);
  return Read(env, object, spec,
              [object = Retain(object), spec] { return Get(object.get(), spec); });
}

// Undefined once it is set. If it stays queued, its job and the value as it will read.
Napi::Value SetProperty(Env& env, Id id, std::size_t index, Napi::Value wire) {
  const GParamSpec* spec = SpecAt(env, index);
  const LogTrap trap;
  const Value value = ValueFromJs(env, spec->value_type, wire);
  // A warning while the value was built leaves it half made.
  trap.Check("range");
  GObject* object = Borrow(env, id);
  if (!ChangesOffThread(env, object)) {
    Set(object, spec, value);
    return {};
  }
  const Id job = ChangeOrQueue(
      env, object, [object = Retain(object), spec, value] { Set(object.get(), spec, value); });
  return job == Id::kNone ? Napi::Value() : Tuple(env, job, value);
}

}  // namespace

void ExportProperties(Exports& exports) {
  exports.Add<GetProperty>("getProperty").Add<SetProperty>("setProperty");
}

}  // namespace gstnode
