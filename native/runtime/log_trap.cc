#include "runtime/log_trap.h"

#include <glib.h>

#include <utility>

#include "runtime/failure.h"

namespace gstnode {
namespace {

thread_local LogTrap* current = nullptr;
GLogFunc fallback = g_log_default_handler;

bool IsTrapped(GLogLevelFlags level) {
  return current != nullptr && (level & (G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING)) != 0;
}

}  // namespace

void LogTrap::Install() {
  fallback = g_log_set_default_handler(
      [](const gchar* domain, GLogLevelFlags level, const gchar* message, gpointer data) {
        if (!IsTrapped(level)) {
          fallback(domain, level, message, data);
        } else if (current->message_.empty()) {
          current->message_ = message;
        }
      },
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
