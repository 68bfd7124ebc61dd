// What a catalog says of the installed elements, beyond their properties and signals.
#include <set>

#include "core/object.h"
#include "core/value.h"
#include "modules.h"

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
  std::optional<std::vector<std::string>> presets;
  if (GST_IS_PRESET(element.get())) {
    const Owned<gchar*, g_strfreev> names(gst_preset_get_preset_names(GST_PRESET(element.get())));
    presets = Strings(names.get());
  }
  auto* factory = GST_PLUGIN_FEATURE(gst_element_get_factory(element.get()));
  return Record(env)
      .Set("plugin", gst_plugin_feature_get_plugin_name(factory))
      .Set("description", gst_element_get_metadata(element.get(), GST_ELEMENT_METADATA_DESCRIPTION))
      .Set("pads", pads)
      .Set("presets", presets)
      .value();
}

// From the registry alone, so that no plugin is loaded.
std::vector<std::string> ProtocolsOf(Env&, bool of_sources) {
  const Owned<GList, gst_plugin_feature_list_free> factories(
      gst_registry_get_feature_list(gst_registry_get(), GST_TYPE_ELEMENT_FACTORY));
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
      .Add<ProtocolsOf>("protocolsOf")
      .Add<Version>("version");
}

}  // namespace gstnode
