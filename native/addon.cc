#include <gmodule.h>
#include <gst/gst.h>
#include <napi.h>

#include <mutex>

#include "modules.h"
#include "object/object.h"
#include "object/sender.h"
#include "runtime/float_mode.h"
#include "workarounds/empty_muxer_input.h"
#include "workarounds/raw_audio_drift.h"

namespace gstnode {
namespace {

// Node unloads an addon with the last worker that used it, but GStreamer's threads and GLib's log
// handler go on pointing into ours.
void StayLoaded(const std::string& path) {
  GModule* self = g_module_open(path.c_str(), G_MODULE_BIND_MASK);
  if (self != nullptr) g_module_make_resident(self);
}

void Open(Env& env, const std::string& path, std::vector<std::string> options,
          const Napi::Object& hooks) {
  env.Open(hooks);
  static std::mutex mutex;
  static bool is_initialized = false;
  const std::lock_guard lock(mutex);
  if (is_initialized) return;
  const KeepFloatMode float_mode;
  StayLoaded(path);
  options.insert(options.begin(), "gst-node");
  std::vector<char*> arguments;
  arguments.reserve(options.size() + 1);
  for (std::string& option : options) arguments.push_back(option.data());
  int argc = static_cast<int>(arguments.size());
  arguments.push_back(nullptr);
  char** argv = arguments.data();
  const bool has_options = argc > 1;
  GError* raw_error = nullptr;
  if (gst_init_check(has_options ? &argc : nullptr, has_options ? &argv : nullptr, &raw_error) ==
      FALSE) {
    const OwnedError error(raw_error);
    throw Failure("gstreamer-missing", error ? error->message : "GStreamer did not start");
  }
  LogTrap::Install();
  FillEmptyMuxerInputs();
  MendRawAudioDrift();
  is_initialized = true;
}

Id NextNotification(Env& env) { return env.NextNotification(); }

Napi::Value OpenNotification(Env& env) { return env.OpenNotification(); }

// A notification to the returned id, which comes after all that the object's pipeline has posted.
Id MarkMail(Env& env, const Ref<GObject>& object) {
  const Id id = env.handles().NewId();
  env.mailbox()->Post(SenderOf(object.get()), {id, {}});
  return id;
}

double MailLag(Env& env, const Ref<GObject>& object) {
  return env.mailbox()->LagOf(SenderOf(object.get())).count();
}

bool TrySleep(Env& env) { return env.TrySleep(); }

void KeepProcessAlive(Env& env, bool alive) { env.mailbox()->KeepProcessAlive(env.js(), alive); }

void Release(Env& env, Id id) { env.handles().Release(id); }

Napi::Value CountHandles(Env& env) {
  Record counts(env);
  for (const auto& [kind, count] : env.handles().Count()) counts.Set(kind.c_str(), count);
  return counts.value();
}

Napi::Object Init(Napi::Env js, Napi::Object object) {
  Exports exports(Env::Create(js), object);
  exports.Add<Open>("open")
      .Add<NextNotification>("nextNotification")
      .Add<OpenNotification>("openNotification")
      .Add<MarkMail>("markMail")
      .Add<MailLag>("mailLag")
      .Add<TrySleep>("trySleep")
      .Add<KeepProcessAlive>("keepProcessAlive")
      .Add<Release>("release")
      .Add<CountHandles>("countHandles");
  for (const auto add : {ExportObjects,
                         ExportTypes,
                         ExportProperties,
                         ExportEmissions,
                         ExportSignals,
                         ExportActions,
                         ExportTags,
                         ExportMarkup,
                         ExportCaps,
                         ExportBuffers,
                         ExportMetas,
                         ExportSamples,
                         ExportConstruction,
                         ExportElements,
                         ExportMembership,
                         ExportPads,
                         ExportLinks,
                         ExportStallProbe,
                         ExportStateChanges,
                         ExportEvents,
                         ExportBus,
                         ExportAppSink,
                         ExportAppSrc,
                         ExportDiscovery,
                         ExportRegistry,
                         ExportContainers,
                         ExportPosition,
                         ExportPreroll,
                         ExportSeek,
                         ExportStep,
                         ExportIntercept,
                         ExportDrain,
                         ExportFinish,
                         ExportRecordings,
                         ExportQueries,
                         ExportSettings,
                         ExportClocks,
                         ExportDevices,
                         ExportLog,
                         ExportControlSources,
                         ExportControlBindings,
                         ExportPerBufferBindings,
                         ExportBytes,
                         ExportAdapter,
                         ExportTypeFind,
                         ExportQueues,
                         ExportElementRegistry,
                         ExportElementCalls}) {
    add(exports);
  }
  return object;
}

}  // namespace

NODE_API_MODULE(gst_node, Init)

}  // namespace gstnode
