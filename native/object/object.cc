#include "object/object.h"

#include "modules.h"
#include "object/object_call.h"
#include "object/peek.h"
#include "state/shutdown.h"

namespace gstnode {
namespace {

// A wrapper is a few bytes to the garbage collector, which would otherwise see no reason to free
// dropped pipelines. This is roughly the memory that a small pipeline uses.
constexpr std::int64_t kPipelineWeight = std::int64_t{256} << 10;

class ObjectHandle : public Resource {
 public:
  ObjectHandle(Env& env, GObject* object, bool is_pipeline)
      : env_(env),
        object_(Retain(object)),
        is_pipeline_(is_pipeline),
        is_element_(GST_IS_ELEMENT(object)) {
    if (is_pipeline_) Weigh(kPipelineWeight);
  }

  ~ObjectHandle() override {
    if (is_pipeline_) {
      StopIfStarted(env_, Retain(GST_ELEMENT(get())));
      Weigh(-kPipelineWeight);
    }
    // The last reference runs a finalizer, and some of those join threads.
    env_.runner().Submit({nullptr, Track::kOther}, [object = std::move(object_)] {});
  }

  const char* Kind() const override {
    if (is_pipeline_) return "pipelines";
    if (is_element_) return "elements";
    return GST_IS_PAD(get()) ? "pads" : "objects";
  }

  GObject* get() const { return object_.get(); }
  bool is_element() const { return is_element_; }
  bool is_pipeline() const { return is_pipeline_; }

 private:
  void Weigh(std::int64_t change) {
    std::int64_t total = 0;
    napi_adjust_external_memory(env_.js(), change, &total);
  }

  Env& env_;
  Ref<GObject> object_;
  bool is_pipeline_;
  bool is_element_;
};

Id AddHandle(Env& env, gpointer object, bool is_pipeline) {
  Handles& handles = env.handles();
  return handles.Add(handles.NewId(),
                     std::make_unique<ObjectHandle>(env, G_OBJECT(object), is_pipeline), Id::kNone,
                     object);
}

const char* ClassOf(const ObjectHandle& handle) {
  GObject* object = handle.get();
  if (handle.is_pipeline()) return "Pipeline";
  // Checked before Bin and Element: the most derived class wins.
  if (GST_IS_APP_SINK(object)) return "AppSink";
  if (GST_IS_APP_SRC(object)) return "AppSrc";
  if (GST_IS_BIN(object)) return "Bin";
  if (GST_IS_ELEMENT(object)) return "Element";
  if (GST_IS_CLOCK(object)) return "Clock";
  return GST_IS_PAD(object) ? "Pad" : "GstObject";
}

Napi::Value DescribeObject(Env& env, Id id) {
  const ObjectHandle& handle = env.handles().Get<ObjectHandle>(id);
  return Tuple(env, ClassOf(handle), G_OBJECT_TYPE_NAME(handle.get()));
}

std::string ObjectName(Env&, const Ref<GObject>& object) { return NameOf(object.get()); }

Ref<GstObject> ParentOf(Env&, const Ref<GObject>& object) {
  return GST_IS_OBJECT(object.get()) ? PeekParent(GST_OBJECT(object.get())) : Ref<GstObject>();
}

bool HasParent(Env& env, const Ref<GObject>& object) { return !!ParentOf(env, object); }

Ref<GObject> ChildOf(Env& env, const Ref<GObject>& object, const std::string& name) {
  if (!GST_IS_CHILD_PROXY(object.get())) return {};
  return Read(env, object.get(), "children", [object, name] {
    return Adopt(gst_child_proxy_get_child_by_name(GST_CHILD_PROXY(object.get()), name.c_str()));
  });
}

std::vector<std::string> ChildNamesOf(Env& env, const Ref<GObject>& object) {
  if (!GST_IS_CHILD_PROXY(object.get())) return {};
  return Read(env, object.get(), "children", [object] {
    std::vector<std::string> names;
    GstChildProxy* proxy = GST_CHILD_PROXY(object.get());
    for (guint i = 0; i < gst_child_proxy_get_children_count(proxy); ++i) {
      const auto child = Adopt(gst_child_proxy_get_child_by_index(proxy, i));
      if (child) names.push_back(NameOf(child.get()));
    }
    return names;
  });
}

bool IsA(Env&, const Ref<GObject>& object, const std::string& type) {
  return g_type_is_a(G_OBJECT_TYPE(object.get()), g_type_from_name(type.c_str())) != FALSE;
}

}  // namespace

Id HandleOf(Env& env, gpointer object) {
  if (object == nullptr) return Id::kNone;
  const Id known = env.handles().Find(object);
  return known != Id::kNone ? known : AddHandle(env, object, false);
}

Id HandleOfPipeline(Env& env, GstElement* pipeline) { return AddHandle(env, pipeline, true); }

gpointer ObjectOf(Env& env, Id id, GType type) {
  GObject* object = env.handles().Get<ObjectHandle>(id).get();
  if (type != G_TYPE_OBJECT && !G_TYPE_CHECK_INSTANCE_TYPE(object, type)) {
    throw Failure("type", std::string("Expected a ") + g_type_name(type) + ", got a " +
                              G_OBJECT_TYPE_NAME(object));
  }
  return object;
}

std::pair<GObject*, bool> BorrowObject(Env& env, Id id) {
  const ObjectHandle& handle = env.handles().Get<ObjectHandle>(id);
  return {handle.get(), handle.is_element()};
}

std::string NameOf(gpointer object) {
  if (!GST_IS_OBJECT(object)) return G_OBJECT_TYPE_NAME(object);
  // Needs no lock, since an object's name cannot change while it has a parent.
  const char* name = GST_OBJECT_NAME(object);
  return name != nullptr ? name : "";
}

std::vector<Ref<GstPad>> PadsOf(Env& env, const Ref<GstElement>& element) {
  if (auto pads = PeekPads(element.get())) return std::move(*pads);
  return Read(env, element.get(), "pads",
              [element] { return Collect<GstPad>(gst_element_iterate_pads(element.get())); });
}

std::vector<Ref<GstElement>> ChildrenOf(Env& env, const Ref<GstBin>& bin) {
  if (auto children = PeekChildren(bin.get())) return std::move(*children);
  return Read(env, bin.get(), "children",
              [bin] { return Collect<GstElement>(gst_bin_iterate_elements(bin.get())); });
}

bool HasType(gpointer object, const char* name) {
  const GType type = g_type_from_name(name);
  return type != 0 && g_type_is_a(G_OBJECT_TYPE(object), type);
}

void HookSignal(GType type, const char* signal, GSignalEmissionHook hook) {
  // A class has no signals until its first use.
  const Owned<void, g_type_class_unref> initialized(g_type_class_ref(type));
  g_signal_add_emission_hook(g_signal_lookup(signal, type), 0, hook, nullptr, nullptr);
}

bool HasSometimesPads(GstElement* element) {
  const GList* item = gst_element_get_pad_template_list(element);
  while (item != nullptr && GST_PAD_TEMPLATE_PRESENCE(item->data) != GST_PAD_SOMETIMES) {
    item = item->next;
  }
  return item != nullptr;
}

bool IsPlainBin(gpointer object) {
  return G_OBJECT_TYPE(object) == GST_TYPE_BIN || G_OBJECT_TYPE(object) == GST_TYPE_PIPELINE;
}

std::vector<Ref<GstElement>> ElementsWithin(GstElement* element) {
  std::vector<Ref<GstElement>> elements;
  if (GST_IS_BIN(element)) {
    elements = Collect<GstElement>(gst_bin_iterate_recurse(GST_BIN(element)));
  }
  elements.push_back(Retain(element));
  return elements;
}

void ExportObjects(Exports& exports) {
  exports.Add<DescribeObject>("describeObject")
      .Add<ObjectName>("nameOf")
      .Add<ParentOf>("parentOf")
      .Add<HasParent>("hasParent")
      .Add<ChildOf>("childOf")
      .Add<ChildNamesOf>("childNamesOf")
      .Add<IsA>("isA");
}

}  // namespace gstnode
