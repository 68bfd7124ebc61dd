// Makes GTypes and factories of JS classes.
//
// A GType lasts as long as the process, and a class as long as its JS environment. So a type stands
// for a shape, and keeps a list of the environments that have a class of that shape.
#include <gst/base/base.h>

#include <algorithm>

#include "base/elements/bridge.h"
#include "base/elements/output_guard.h"
#include "base/elements/properties.h"
#include "modules.h"
#include "object/builder.h"
#include "runtime/subtype.h"

namespace gstnode {
namespace {

struct Registration {
  std::weak_ptr<Mailbox> mailbox;
  // Notified of each new element.
  Id id;
};

struct Type : Definition {
  GType gtype = 0;
  std::vector<Registration> registrations;
};

struct Registry {
  std::mutex mutex;
  // By name and shape.
  std::map<std::pair<std::string, std::string>, Type> types;
  // The type that each factory currently creates.
  std::map<std::string, Type*> current;
  // Replaced factories, kept alive: a class points to its first factory for ever, with no
  // reference.
  std::vector<Ref<GstPluginFeature>> retired;
};

Registry& TheRegistry() {
  // Never destroyed: other threads run on during exit().
  static Registry& registry = *std::make_unique<Registry>().release();
  return registry;
}

const Type& TypeOf(gpointer type_class) {
  return *static_cast<const Type*>(
      g_type_get_qdata(G_TYPE_FROM_CLASS(type_class), g_quark_from_static_string("gst-node-type")));
}

Id RegistrationIn(const Env& env, const Type& type) {
  const std::lock_guard lock(TheRegistry().mutex);
  for (const auto& [mailbox, id] : type.registrations) {
    if (mailbox.lock() == env.mailbox()) return id;
  }
  return Id::kNone;
}

// The JS object is made now, before the element has a parent, a property or a call to answer.
void Constructed(GObject* object) {
  ParentOf<GObjectClass>(object)->constructed(object);
  const Type& type = TypeOf(G_OBJECT_GET_CLASS(object));
  Bridge& bridge = Bridge::Of(object);
  const auto sink = Adopt(gst_element_get_static_pad(GST_ELEMENT(object), "sink"));
  const auto src = Adopt(gst_element_get_static_pad(GST_ELEMENT(object), "src"));
  // A source learns of flushes from its base class's unlock().
  if (type.sink_caps) bridge.WatchFlushes(src ? src.get() : sink.get());
  if (src) GuardOutput(src.get());
  if (type.kind->init != nullptr) type.kind->init(GST_ELEMENT(object));
  Builder* builder = Builder::Current();
  if (builder == nullptr) return;
  const Id registration = RegistrationIn(builder->env(), type);
  if (registration == Id::kNone) return builder->Refuse(type.name);
  try {
    builder->env().Deliver({registration, [&](Env& env) {
                              const Id id = HandleOf(env, object);
                              return Tuple(env, id, bridge.Connect(env, id));
                            }});
  } catch (...) {
    // Nothing may unwind through GLib. This is a thread being terminated.
    return;
  }
}

GstStateChangeReturn ChangeState(GstElement* self, GstStateChange change) {
  if (change == GST_STATE_CHANGE_READY_TO_PAUSED) Bridge::Of(self).SetFlushing(false);
  if (change == GST_STATE_CHANGE_PAUSED_TO_READY) Bridge::Of(self).SetFlushing(true);
  return ParentOf<GstElementClass>(self)->change_state(self, change);
}

void AddTemplate(GstElementClass* element, const Type& type, GstPadDirection direction) {
  const bool is_sink = direction == GST_PAD_SINK;
  GstCaps* caps = (is_sink ? type.sink_caps : type.src_caps).get();
  if (caps == nullptr) return;
  const bool is_aggregator = type.kind == &kAggregator;
  const bool is_request = is_aggregator && is_sink;
  gst_element_class_add_pad_template(
      element, gst_pad_template_new_with_gtype(
                   is_request ? "sink_%u"
                   : is_sink  ? "sink"
                              : "src",
                   direction, is_request ? GST_PAD_REQUEST : GST_PAD_ALWAYS, caps,
                   is_aggregator ? GST_TYPE_AGGREGATOR_PAD : GST_TYPE_PAD));
}

void InitClass(gpointer type_class, gpointer) {
  const Type& type = TypeOf(type_class);
  auto* object = G_OBJECT_CLASS(type_class);
  object->constructed = Constructed;
  object->get_property = [](GObject* self, guint id, GValue* value, GParamSpec*) {
    Bridge::Of(self).GetProperty(id - 1, value);
  };
  object->set_property = [](GObject* self, guint id, const GValue* value, GParamSpec*) {
    Bridge::Of(self).SetProperty(id - 1, value);
  };
  guint id = 0;
  for (const auto& spec : type.properties)
    g_object_class_install_property(object, ++id, spec.get());

  auto* element = GST_ELEMENT_CLASS(type_class);
  element->change_state = ChangeState;
  const char* role = !type.sink_caps ? "Source" : !type.src_caps ? "Sink" : "Filter";
  gst_element_class_set_metadata(element, type.name.c_str(), role, type.description.c_str(),
                                 "gst-node");
  AddTemplate(element, type, GST_PAD_SINK);
  AddTemplate(element, type, GST_PAD_SRC);
  type.kind->init_class(type_class, type);
}

void Read(Env& env, const Napi::Object& wire, Type& type) {
  static const std::map<std::string, const Kind*> kinds{{"GstBaseSrc", &kBaseSrc},
                                                        {"GstPushSrc", &kPushSrc},
                                                        {"GstBaseTransform", &kBaseTransform},
                                                        {"GstBaseSink", &kBaseSink},
                                                        {"GstBaseParse", &kBaseParse},
                                                        {"GstAggregator", &kAggregator}};
  type.kind = kinds.at(FromJs<std::string>(env, wire.Get("parent")));
  type.description = FromJs<std::string>(env, wire.Get("description"));
  for (auto& hook : FromJs<std::vector<std::string>>(env, wire.Get("hooks")))
    type.hooks.insert(hook);
  type.sink_caps = FromJs<Ref<GstCaps>>(env, wire.Get("sinkCaps"));
  type.src_caps = FromJs<Ref<GstCaps>>(env, wire.Get("srcCaps"));
  const Owned<GObjectClass, g_type_class_unref> parent(
      static_cast<GObjectClass*>(g_type_class_ref(type.kind->parent())));
  for (const auto& property : FromJs<std::vector<Napi::Object>>(env, wire.Get("properties"))) {
    const GParamSpec* spec = type.properties.emplace_back(NewParamSpec(env, property)).get();
    if (g_object_class_find_property(parent.get(), spec->name) != nullptr) {
      throw Failure("range",
                    std::string("The base class has a property ") + spec->name + " already");
    }
  }
}

void MakeGType(Type& type) {
  GTypeQuery parent{};
  g_type_query(type.kind->parent(), &parent);
  // Elements are named after their type, whose name needs three letters.
  const std::string name = FreeTypeName(type.name.size() < 3 ? type.name + "-js" : type.name);
  type.gtype = g_type_register_static_simple(
      parent.type, name.c_str(), parent.class_size, InitClass, parent.instance_size,
      [](GTypeInstance* self, gpointer type_class) {
        Bridge::Attach(GST_ELEMENT(self), TypeOf(type_class));
      },
      GTypeFlags{});
  g_type_set_qdata(type.gtype, g_quark_from_static_string("gst-node-type"), &type);
}

void CheckNameIsFree(const std::string& name, const Type* current,
                     const GstPluginFeature* feature) {
  if (current == nullptr) {
    if (feature != nullptr) throw Failure("state", "GStreamer has a " + name + " already");
    return;
  }
  for (const auto& registration : current->registrations) {
    const auto mailbox = registration.mailbox.lock();
    if (!mailbox || !mailbox->IsOpenElsewhere()) continue;
    throw Failure("state", "Another thread has registered " + name +
                               " with other caps, properties or methods");
  }
}

// `shape` is text that differs if anything in `wire` does. Returns the id that is notified of each
// new element.
Id RegisterElement(Env& env, const std::string& name, const std::string& shape,
                   const Napi::Object& wire) {
  Type fresh;
  fresh.name = name;
  Read(env, wire, fresh);

  Registry& registry = TheRegistry();
  const std::lock_guard lock(registry.mutex);
  Type*& current = registry.current[name];
  Type& type = registry.types.try_emplace({name, shape}, std::move(fresh)).first->second;
  if (current != &type) {
    const auto feature = Adopt(gst_registry_lookup_feature(gst_registry_get(), name.c_str()));
    CheckNameIsFree(name, current, feature.get());
    if (type.gtype == 0) MakeGType(type);
    // Registering again would keep the pad templates of the old shape.
    if (feature) {
      gst_registry_remove_feature(gst_registry_get(), feature.get());
      registry.retired.push_back(feature);
    }
    gst_element_register(nullptr, name.c_str(), GST_RANK_NONE, type.gtype);
    current = &type;
  }
  auto& all = type.registrations;
  const auto is_over = [&](const Registration& old) {
    return old.mailbox.expired() || old.mailbox.lock() == env.mailbox();
  };
  all.erase(std::remove_if(all.begin(), all.end(), is_over), all.end());
  return all.emplace_back(Registration{env.mailbox(), env.handles().NewId()}).id;
}

}  // namespace

void ExportElementRegistry(Exports& exports) { exports.Add<RegisterElement>("registerElement"); }

}  // namespace gstnode
