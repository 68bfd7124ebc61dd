#pragma once

#include <string>

namespace gstnode {

// GStreamer refuses some requests only by logging a warning or a critical. While a trap is set,
// those of its thread are kept from the terminal, so that the caller can get an error instead.
class LogTrap {
 public:
  // Once a process, before the first trap.
  static void Install();

  LogTrap();
  LogTrap(const LogTrap&) = delete;
  LogTrap& operator=(const LogTrap&) = delete;
  ~LogTrap();

  bool HasCaught() const { return !message_.empty(); }
  const std::string& message() const { return message_; }
  // Throws a Failure with the first message caught, if there was one.
  void Check(const char* code = "core/failed") const {
    if (!message_.empty()) Throw(code);
  }

 private:
  [[noreturn]] void Throw(const char* code) const;

  LogTrap* outer_;
  std::string message_;
};

}  // namespace gstnode
