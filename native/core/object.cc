#include "core/object.h"

#include "core/shutdown.h"
#include "modules.h"

namespace gstnode {
namespace {

// A wrapper is a few bytes to the collector, which would otherwise see no reason to free dropped
// pipelines. This is about what a small one weighs.
constexpr std::int64_t kPipelineWeight = std::int64_t{256} << 10;

class ObjectHandle : public Resource {
 public:
  ObjectHandle(Env& env, GObject* object, bool is_pipeline)
      : env_(env), object_(Retain(object)), is_pipeline_(is_pipeline) {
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
    if (GST_IS_ELEMENT(get())) return "elements";
    return GST_IS_PAD(get()) ? "pads" : "objects";
  }

  GObject* get() const { return object_.get(); }
  bool is_pipeline() const { return is_pipeline_; }

 private:
  void Weigh(std::int64_t change) {
    std::int64_t total = 0;
    napi_adjust_external_memory(env_.js(), change, &total);
  }

  Env& env_;
  Ref<GObject> object_;
  bool is_pipeline_;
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
  return GST_IS_PAD(object) ? "Pad" : "GstObject";
}

Napi::Value DescribeObject(Env& env, Id id) {
  const ObjectHandle& handle = env.handles().Get<ObjectHandle>(id);
  return Tuple(env, ClassOf(handle), G_OBJECT_TYPE_NAME(handle.get()));
}

std::string NameOf(Env&, const Ref<GObject>& object) {
  if (!GST_IS_OBJECT(object.get())) return G_OBJECT_TYPE_NAME(object.get());
  return AdoptString(gst_object_get_name(GST_OBJECT(object.get())));
}

Ref<GstObject> ParentOf(Env&, const Ref<GObject>& object) {
  if (!GST_IS_OBJECT(object.get())) return {};
  return Adopt(gst_object_get_parent(GST_OBJECT(object.get())));
}

bool HasParent(Env& env, const Ref<GObject>& object) { return !!ParentOf(env, object); }

Ref<GObject> ChildOf(Env&, const Ref<GObject>& object, const std::string& name) {
  if (!GST_IS_CHILD_PROXY(object.get())) return {};
  return Adopt(gst_child_proxy_get_child_by_name(GST_CHILD_PROXY(object.get()), name.c_str()));
}

std::vector<std::string> ChildNamesOf(Env& env, const Ref<GObject>& object) {
  std::vector<std::string> names;
  if (!GST_IS_CHILD_PROXY(object.get())) return names;
  GstChildProxy* proxy = GST_CHILD_PROXY(object.get());
  for (guint i = 0; i < gst_child_proxy_get_children_count(proxy); ++i) {
    const auto child = Adopt(gst_child_proxy_get_child_by_index(proxy, i));
    if (child) names.push_back(NameOf(env, child));
  }
  return names;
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
      .Add<NameOf>("nameOf")
      .Add<ParentOf>("parentOf")
      .Add<HasParent>("hasParent")
      .Add<ChildOf>("childOf")
      .Add<ChildNamesOf>("childNamesOf")
      .Add<IsA>("isA");
}

}  // namespace gstnode
