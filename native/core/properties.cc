#include "core/object.h"
#include "core/value.h"
#include "modules.h"

namespace gstnode {
namespace {

GParamSpec* SpecAt(Env& env, std::size_t index) { return env.properties().at(index).get(); }

// Borrowed, since a reference would cost as much as the rest of a read. GLib adds one of its own.
GObject* Borrow(Env& env, Id id) { return static_cast<GObject*>(ObjectOf(env, id, G_TYPE_OBJECT)); }

Value GetProperty(Env& env, Id object, std::size_t index) {
  const GParamSpec* spec = SpecAt(env, index);
  Value value(spec->value_type);
  g_object_get_property(Borrow(env, object), spec->name, value.get());
  return value;
}

void SetProperty(Env& env, Id object, std::size_t index, Napi::Value wire) {
  const GParamSpec* spec = SpecAt(env, index);
  const LogTrap trap;
  const Value value = ValueFromJs(env, spec->value_type, wire);
  // A warning while the value was built leaves it half made.
  trap.Check("range");
  g_object_set_property(Borrow(env, object), spec->name, value.get());
  trap.Check("could-not-set-property");
}

}  // namespace

void ExportProperties(Exports& exports) {
  exports.Add<GetProperty>("getProperty").Add<SetProperty>("setProperty");
}

}  // namespace gstnode
