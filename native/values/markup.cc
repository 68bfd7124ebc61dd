// Asks Pango whether text is valid markup. The addon does not link to Pango, but its plugin does.
#include <gmodule.h>
#include <gst/gst.h>

#include <string>

#include "modules.h"
#include "runtime/convert.h"
#include "runtime/ref.h"

namespace gstnode {
namespace {

using ParseMarkup = gboolean (*)(const char* text, int length, gunichar accel_marker,
                                 void** attributes, char** plain, gunichar* accel, GError** error);

ParseMarkup FindParser() {
  const auto plugin = Adopt(gst_registry_find_plugin(gst_registry_get(), "pango"));
  // Windows does not look for a symbol in the libraries that a module has loaded.
  for (const char* path :
       {plugin ? gst_plugin_get_filename(plugin.get()) : nullptr, "pango-1.0-0"}) {
    // Never closed, like any plugin.
    GModule* module = g_module_open(path, G_MODULE_BIND_LOCAL);
    gpointer symbol = nullptr;
    if (module != nullptr && g_module_symbol(module, "pango_parse_markup", &symbol) != FALSE)
      return reinterpret_cast<ParseMarkup>(symbol);
  }
  return nullptr;
}

// Call once a text overlay has been created. False if Pango is not available.
bool IsMarkup(Env&, const std::string& text) {
  static const ParseMarkup parse = FindParser();
  return parse != nullptr &&
         parse(text.c_str(), -1, 0, nullptr, nullptr, nullptr, nullptr) != FALSE;
}

}  // namespace

void ExportMarkup(Exports& exports) { exports.Add<IsMarkup>("isMarkup"); }

}  // namespace gstnode
