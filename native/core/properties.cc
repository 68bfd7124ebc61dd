#include "core/object.h"
#include "core/value.h"
#include "modules.h"

namespace gstnode {
namespace {

GParamSpec* SpecAt(Env& env, std::size_t index) { return env.properties().at(index).get(); }

Value GetProperty(Env& env, const Ref<GObject>& object, std::size_t index) {
  const GParamSpec* spec = SpecAt(env, index);
  Value value(spec->value_type);
  g_object_get_property(object.get(), spec->name, value.get());
  return value;
}

void SetProperty(Env& env, const Ref<GObject>& object, std::size_t index, Napi::Value wire) {
  const GParamSpec* spec = SpecAt(env, index);
  const LogTrap trap;
  const Value value = ValueFromJs(env, spec->value_type, wire);
  // A warning while the value was built leaves it half made.
  trap.Check("range");
  g_object_set_property(object.get(), spec->name, value.get());
  trap.Check("could-not-set-property");
}

}  // namespace

void ExportProperties(Exports& exports) {
  exports.Add<GetProperty>("getProperty").Add<SetProperty>("setProperty");
}

}  // namespace gstnode
