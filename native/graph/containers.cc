// Loads the plugin that is built on libavformat. GStreamer's own loader would warn about each build
// whose version of FFmpeg is not installed.
#include <gmodule.h>

#include <mutex>

#include "modules.h"
#include "runtime/float_mode.h"
#include "runtime/job.h"

namespace gstnode {
namespace {

struct Outcome {
  // The libavformat version, packed as FFmpeg does it. Empty if no build can be used.
  std::optional<unsigned> version;
  std::vector<std::string> errors;
  std::vector<std::string> refusals;
};

}  // namespace

template <>
struct Convert<Outcome> {
  static Napi::Value ToJs(Env& env, const Outcome& outcome) {
    return Record(env)
        .Set("version", outcome.version)
        .Set("errors", outcome.errors)
        .Set("refusals", outcome.refusals)
        .value();
  }
};

namespace {

template <class Function>
Function* SymbolOf(GModule* module, const char* name) {
  gpointer symbol = nullptr;
  return g_module_symbol(module, name, &symbol) != FALSE ? reinterpret_cast<Function*>(symbol)
                                                         : nullptr;
}

void TryBuild(const std::string& path, Outcome& outcome) {
  // Binding is not lazy, so a function that this FFmpeg lacks fails now and not in mid-stream.
  GModule* module = g_module_open(path.c_str(), G_MODULE_BIND_LOCAL);
  // Keep even a refused build loaded, since not all of FFmpeg's codecs survive being unloaded.
  if (module != nullptr) g_module_make_resident(module);
  auto* const enter =
      module != nullptr ? SymbolOf<const char*()>(module, "gst_node_containers_register") : nullptr;
  if (enter == nullptr) {
    const gchar* error = g_module_error();
    outcome.errors.push_back(error != nullptr ? AdoptString(g_utf8_make_valid(error, -1)) : path);
  } else if (const char* refusal = enter()) {
    outcome.refusals.emplace_back(refusal);
  } else {
    // Windows does not look for a symbol in the libraries that a module needs.
    auto* const version = SymbolOf<unsigned()>(module, "avformat_version");
    outcome.version = version != nullptr ? version() : 0;
  }
}

Id LoadContainers(Env& env, const std::vector<std::string>& paths) {
  // Each worker has lanes of its own, and they all share one registry.
  static std::mutex mutex;
  static std::optional<unsigned> loaded;
  return StartJob(env, {&mutex, Track::kOther}, [paths] {
    const std::lock_guard lock(mutex);
    const KeepFloatMode float_mode;
    Outcome outcome{loaded, {}, {}};
    for (const std::string& path : paths)
      if (!outcome.version) TryBuild(path, outcome);
    loaded = outcome.version;
    return outcome;
  });
}

}  // namespace

void ExportContainers(Exports& exports) { exports.Add<LoadContainers>("loadContainers"); }

}  // namespace gstnode
