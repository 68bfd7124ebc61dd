// Tells the libraries of the runtime package where their files are.
//
// They can only be told through the environment, which every thread and child process shares. So
// the package's copies of them call this in place of getenv, and the real environment stays as it
// is. This is a library of its own, since the plugin scanner loads it too.
#include <dlfcn.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <map>
#include <string>

namespace {

namespace fs = std::filesystem;

fs::path Variable(const char* name) {
  const char* value = secure_getenv(name);
  return value != nullptr ? value : "";
}

fs::path PackageRoot() {
  Dl_info self{};
  dladdr(reinterpret_cast<void*>(&PackageRoot), &self);
  std::error_code ignored;
  return fs::weakly_canonical(self.dli_fname, ignored).parent_path().parent_path();
}

// The registry names libraries to load, so nobody else may be able to write to its folder.
bool MakePrivateFolder(const fs::path& folder) {
  if (!folder.is_absolute()) return false;
  mkdir(folder.parent_path().c_str(), S_IRWXU);
  mkdir(folder.c_str(), S_IRWXU);
  struct stat status {};
  return lstat(folder.c_str(), &status) == 0 && S_ISDIR(status.st_mode) &&
         status.st_uid == geteuid() && (status.st_mode & (S_IWGRP | S_IWOTH)) == 0 &&
         access(folder.c_str(), W_OK) == 0;
}

fs::path CacheFolder() {
  const std::string temporary = "gst-node-cache-" + std::to_string(geteuid());
  for (const fs::path& folder :
       {Variable("XDG_CACHE_HOME") / "gst-node", Variable("HOME") / ".cache/gst-node",
        Variable("TMPDIR") / temporary, fs::path("/tmp") / temporary}) {
    if (MakePrivateFolder(folder)) return folder;
  }
  // Nothing can be made under this, even by root, and GStreamer then does without a cache.
  return "/dev/null";
}

struct Setting {
  // Empty for a variable that is to seem unset.
  std::string value;
  // The others would point at files of another GStreamer, which must not be mixed with this one.
  bool can_be_overridden = false;
};

using Settings = std::map<std::string, Setting, std::less<>>;

Settings MakeSettings() {
  const fs::path root = PackageRoot();
  const fs::path cache = CacheFolder();
  // A registry holds whole paths, so each installation has its own.
  const std::string registry = "registry-" + std::to_string(fs::hash_value(root)) + ".bin";
  Settings settings = {
      {"GST_REGISTRY_1_0", {cache / registry}},
      {"GST_PLUGIN_SYSTEM_PATH_1_0", {root / "lib/gstreamer-1.0"}},
      {"GST_PLUGIN_SCANNER_1_0", {root / "bin/gst-plugin-scanner"}},
      {"GIO_MODULE_DIR", {root / "lib/gio"}},
      {"GIO_EXTRA_MODULES", {""}},
      {"OPENSSL_CONF", {"/dev/null"}},
      {"XDG_CACHE_HOME", {cache}},
      {"GST_PRESET_PATH", {root / "share/presets", true}},
      {"SSL_CERT_FILE", {root / "share/cacert.pem", true}},
      {"SSL_CERT_DIR", {"/etc/ssl/certs", true}},
      {"FONTCONFIG_FILE", {root / "share/fonts.conf", true}},
  };
  // A colon would split the path. With none given, GStreamer looks beside its own library.
  if (root.native().find(':') != std::string::npos)
    settings["GST_PLUGIN_SYSTEM_PATH_1_0"] = settings["GST_PLUGIN_SYSTEM_PATH"] = {};
  return settings;
}

}  // namespace

extern "C" const char* gst_node_getenv(const char* name) {
  // Never destroyed, since GStreamer's threads may still ask while the process exits.
  static const Settings& settings = *new Settings(MakeSettings());
  const char* real = secure_getenv(name);
  const auto found = settings.find(name);
  if (found == settings.end() || (real != nullptr && found->second.can_be_overridden)) return real;
  return found->second.value.empty() ? nullptr : found->second.value.c_str();
}
