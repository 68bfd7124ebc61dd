// A playlist's demuxer opens any URI that it reads. It fetches keys and further playlists with
// sources that are in no bin (gsturidownloader.c), so no signal exposes them before they open their
// file. The only hook is their class, which is patched to ask for the demuxer's context on start.
#include "discover/local_files.h"

#include <cstring>
#include <mutex>

#include "runtime/ref.h"

namespace gstnode {
namespace {

constexpr const char* kContextType = "gst-node.no-local-files";

using ChangeState = GstStateChangeReturn (*)(GstElement*, GstStateChange);

// The key under which a type keeps the function that was replaced.
GQuark OriginalKey() { return g_quark_from_static_string("gst-node-change-state"); }

Ref<GstContext> ProhibitionOf(GstElement* source) {
  auto top = Retain(GST_OBJECT(source));
  while (auto parent = Adopt(gst_object_get_parent(top.get()))) top = std::move(parent);
  // In a pipeline the context comes from the bin, and users should see no need-context message.
  if (!GST_IS_PIPELINE(top.get()))
    gst_element_post_message(source,
                             gst_message_new_need_context(GST_OBJECT(source), kContextType));
  return Adopt(gst_element_get_context(source, kContextType));
}

GstStateChangeReturn ChangeStateUnlessForbidden(GstElement* source, GstStateChange change) {
  const bool is_starting =
      change == GST_STATE_CHANGE_NULL_TO_READY || change == GST_STATE_CHANGE_READY_TO_PAUSED;
  if (const auto prohibition = is_starting ? ProhibitionOf(source) : Ref<GstContext>()) {
    const GValue* bus =
        gst_structure_get_value(gst_context_get_structure(prohibition.get()), "bus");
    const OwnedError error(g_error_new_literal(
        GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE,
        "The input is a playlist from the network that refers to a local file"));
    gst_bus_post(GST_BUS(g_value_get_object(bus)),
                 gst_message_new_error(nullptr, error.get(), nullptr));
    return GST_STATE_CHANGE_FAILURE;
  }
  GType type = G_OBJECT_TYPE(source);
  while (g_type_get_qdata(type, OriginalKey()) == nullptr) type = g_type_parent(type);
  return reinterpret_cast<ChangeState>(g_type_get_qdata(type, OriginalKey()))(source, change);
}

gboolean ReadsFiles(GstPluginFeature* feature, gpointer) {
  if (!GST_IS_ELEMENT_FACTORY(feature)) return FALSE;
  auto* factory = GST_ELEMENT_FACTORY(feature);
  const gchar* classes = gst_element_factory_get_metadata(factory, GST_ELEMENT_METADATA_KLASS);
  return static_cast<gboolean>(gst_element_factory_get_uri_type(factory) == GST_URI_SRC &&
                               classes != nullptr && std::strstr(classes, "File") != nullptr);
}

void GuardFileSources() {
  const Owned<GList, gst_plugin_feature_list_free> factories(
      gst_registry_feature_filter(gst_registry_get(), ReadsFiles, FALSE, nullptr));
  for (const GList* item = factories.get(); item != nullptr; item = item->next) {
    const auto loaded = Adopt(gst_plugin_feature_load(GST_PLUGIN_FEATURE(item->data)));
    if (!loaded) continue;
    const GType type = gst_element_factory_get_element_type(GST_ELEMENT_FACTORY(loaded.get()));
    // The reference is never released, so that the class stays patched.
    auto* type_class = GST_ELEMENT_CLASS(g_type_class_ref(type));
    if (type_class->change_state == ChangeStateUnlessForbidden) continue;
    // Another copy of the addon in this process has already done it.
    if (g_type_get_qdata(type, OriginalKey()) != nullptr) continue;
    g_type_set_qdata(type, OriginalKey(), reinterpret_cast<gpointer>(type_class->change_state));
    type_class->change_state = ChangeStateUnlessForbidden;
  }
}

}  // namespace

void ForbidLocalFiles(GstElement* demuxer, GstBus* bus) {
  static std::once_flag once;
  std::call_once(once, GuardFileSources);
  const auto context = Adopt(gst_context_new(kContextType, TRUE));
  gst_structure_set(gst_context_writable_structure(context.get()), "bus", GST_TYPE_BUS, bus,
                    nullptr);
  gst_element_set_context(demuxer, context.get());
}

}  // namespace gstnode
