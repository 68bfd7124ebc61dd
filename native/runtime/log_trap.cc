#include "runtime/log_trap.h"

#include <glib.h>

#include <cstring>
#include <utility>

#include "runtime/failure.h"

namespace gstnode {
namespace {

constexpr int kTrapped = G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING;

thread_local LogTrap* current = nullptr;
GLogFunc fallback = g_log_default_handler;

bool IsTrapped(GLogLevelFlags level) { return current != nullptr && (level & kTrapped) != 0; }

// Such a warning comes with a request that was granted.
bool IsDeprecation(GLogLevelFlags level, const gchar* message) {
  return (level & G_LOG_LEVEL_WARNING) != 0 && std::strstr(message, " deprecated") != nullptr;
}

}  // namespace

void LogTrap::Install() {
  const GLogFunc handler = [](const gchar* domain, GLogLevelFlags level, const gchar* message,
                              gpointer data) {
    if (!IsTrapped(level)) {
      fallback(domain, level, message, data);
    } else if (current->message_.empty() && !IsDeprecation(level, message)) {
      current->message_ = message;
    }
  };
  fallback = g_log_set_default_handler(handler, nullptr);
  // GStreamer 1.20 has a handler for its own domain, which would bypass the default one.
  g_log_set_handler("GStreamer", static_cast<GLogLevelFlags>(kTrapped | G_LOG_FLAG_FATAL), handler,
                    nullptr);
  // Despite its name, this is how GLib is told that a handled message is not one for
  // G_DEBUG=fatal-warnings to abort on.
  g_test_log_set_fatal_handler([](const gchar*, GLogLevelFlags level, const gchar*,
                                  gpointer) -> gboolean { return IsTrapped(level) ? FALSE : TRUE; },
                               nullptr);
}

LogTrap::LogTrap() : outer_(std::exchange(current, this)) {}

LogTrap::~LogTrap() { current = outer_; }

void LogTrap::Throw(const char* code) const { throw Failure(code, message_); }

}  // namespace gstnode
