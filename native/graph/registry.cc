// The installed elements: what the registry says of them, and changes to it.
#include <set>

#include "modules.h"
#include "object/object.h"
#include "runtime/float_mode.h"
#include "runtime/job.h"
#include "values/value.h"

namespace gstnode {
namespace {

std::vector<std::string> Strings(const gchar* const* strings) {
  std::vector<std::string> all;
  for (; strings != nullptr && *strings != nullptr; ++strings) all.emplace_back(*strings);
  return all;
}

Napi::Value DescribeElement(Env& env, const Ref<GstElement>& element) {
  std::vector<Napi::Value> pads;
  for (const GList* item = gst_element_get_pad_template_list(element.get()); item != nullptr;
       item = item->next) {
    auto* pattern = static_cast<GstPadTemplate*>(item->data);
    const GType type = GST_PAD_TEMPLATE_GTYPE(pattern);
    pads.push_back(Tuple(env, pattern->name_template, Adopt(gst_pad_template_get_caps(pattern)),
                         g_type_name(type != G_TYPE_NONE ? type : GST_TYPE_PAD)));
  }
  auto* factory = GST_PLUGIN_FEATURE(gst_element_get_factory(element.get()));
  return Record(env)
      .Set("plugin", gst_plugin_feature_get_plugin_name(factory))
      .Set("description", gst_element_get_metadata(element.get(), GST_ELEMENT_METADATA_DESCRIPTION))
      .Set("pads", pads)
      .value();
}

Owned<GList, gst_plugin_feature_list_free> AllFactories() {
  return Owned<GList, gst_plugin_feature_list_free>(
      gst_registry_get_feature_list(gst_registry_get(), GST_TYPE_ELEMENT_FACTORY));
}

// The factories with a sink pad for `accepts` and a source pad for `produces`, either of which may
// be null. Reads only the registry, so that no plugin is loaded.
std::vector<Napi::Value> ListFactories(Env& env, const Ref<GstCaps>& accepts,
                                       const Ref<GstCaps>& produces) {
  std::vector<Napi::Value> found;
  const auto factories = AllFactories();
  for (const GList* item = factories.get(); item != nullptr; item = item->next) {
    auto* factory = GST_ELEMENT_FACTORY(item->data);
    if (accepts && gst_element_factory_can_sink_any_caps(factory, accepts.get()) == FALSE) continue;
    if (produces && gst_element_factory_can_src_any_caps(factory, produces.get()) == FALSE)
      continue;
    auto* feature = GST_PLUGIN_FEATURE(factory);
    found.push_back(Tuple(env, GST_OBJECT_NAME(factory),
                          gst_element_factory_get_metadata(factory, GST_ELEMENT_METADATA_KLASS),
                          gst_plugin_feature_get_rank(feature),
                          gst_plugin_feature_get_plugin_name(feature)));
  }
  return found;
}

bool SetRank(Env&, const std::string& name, guint rank) {
  const auto factory = Adopt(gst_element_factory_find(name.c_str()));
  if (factory) gst_plugin_feature_set_rank(GST_PLUGIN_FEATURE(factory.get()), rank);
  return !!factory;
}

Id ScanPlugins(Env& env, const std::string& path) {
  return StartJob(env, {gst_registry_get(), Track::kOther}, [path] {
    const KeepFloatMode float_mode;
    return gst_registry_scan_path(gst_registry_get(), path.c_str()) != FALSE;
  });
}

std::vector<std::string> ProtocolsOf(Env&, bool of_sources) {
  const auto factories = AllFactories();
  std::set<std::string> protocols;
  for (const GList* item = factories.get(); item != nullptr; item = item->next) {
    auto* factory = GST_ELEMENT_FACTORY(item->data);
    if (gst_element_factory_get_uri_type(factory) != (of_sources ? GST_URI_SRC : GST_URI_SINK))
      continue;
    for (auto& name : Strings(gst_element_factory_get_uri_protocols(factory)))
      protocols.insert(std::move(name));
  }
  return {protocols.begin(), protocols.end()};
}

// The plugin files that failed to load when the registry was built. GStreamer does not retry them
// until they change.
std::vector<std::string> BlacklistedPlugins(Env&) {
  const Owned<GList, gst_plugin_list_free> plugins(
      gst_registry_get_plugin_list(gst_registry_get()));
  std::vector<std::string> files;
  for (const GList* item = plugins.get(); item != nullptr; item = item->next) {
    auto* plugin = GST_PLUGIN(item->data);
    const gchar* file = gst_plugin_get_filename(plugin);
    if (file != nullptr && GST_OBJECT_FLAG_IS_SET(plugin, GST_PLUGIN_FLAG_BLACKLISTED))
      files.emplace_back(file);
  }
  return files;
}

std::vector<guint> Version(Env&) {
  guint major = 0;
  guint minor = 0;
  guint micro = 0;
  guint nano = 0;
  gst_version(&major, &minor, &micro, &nano);
  return {major, minor, micro};
}

}  // namespace

void ExportRegistry(Exports& exports) {
  exports.Add<DescribeElement>("describeElement")
      .Add<ListFactories>("listFactories")
      .Add<SetRank>("setRank")
      .Add<ScanPlugins>("scanPlugins")
      .Add<ProtocolsOf>("protocolsOf")
      .Add<BlacklistedPlugins>("blacklistedPlugins")
      .Add<Version>("version");
}

}  // namespace gstnode
