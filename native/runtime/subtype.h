// GObject types of our own, whose instances hold a C++ object.
#pragma once

#include <gst/gst.h>

#include <new>
#include <string>

namespace gstnode {

// `name`, or a variant of it if another version of this addon is in the process too.
inline std::string FreeTypeName(const std::string& name) {
  std::string free = name;
  for (int n = 2; g_type_from_name(free.c_str()) != 0; ++n) free = name + "-" + std::to_string(n);
  return free;
}

// An instance of a type that derives from the C struct `Parent` and adds a `State`.
template <class Parent, class State>
struct Subtype {
  Parent parent;
  State state;

  static State& Of(gpointer instance) { return static_cast<Subtype*>(instance)->state; }

  // `init_class` must call `InitClass`.
  static GType Register(GType parent_type, const std::string& name, GClassInitFunc init_class,
                        gconstpointer class_data = nullptr, GInstanceInitFunc init = Init) {
    GTypeQuery query{};
    g_type_query(parent_type, &query);
    GTypeInfo info{};
    info.class_size = static_cast<guint16>(query.class_size);
    info.class_init = init_class;
    info.class_data = class_data;
    info.instance_size = sizeof(Subtype);
    info.instance_init = init;
    return g_type_register_static(parent_type, FreeTypeName(name).c_str(), &info, GTypeFlags{});
  }

  static void Init(GTypeInstance* instance, gpointer) { new (&Of(instance)) State(); }

  static void InitClass(gpointer type_class) {
    G_OBJECT_CLASS(type_class)->finalize = [](GObject* object) {
      Of(object).~State();
      // These types are final, so the object's class is this one.
      G_OBJECT_CLASS(g_type_class_peek_parent(G_OBJECT_GET_CLASS(object)))->finalize(object);
    };
  }
};

}  // namespace gstnode
