#pragma once

#include <gst/gst.h>

#include <stdexcept>
#include <string>
#include <utility>

namespace gstnode {

// Something JS should hear of. TypeScript builds the error object, so that it belongs to the
// caller's realm. The code is a GstError's, or "type" or "range" for a bad argument.
class Failure : public std::runtime_error {
 public:
  Failure(std::string code, const std::string& message)
      : std::runtime_error(message), code_(std::move(code)) {}
  explicit Failure(const GError& error);

  const std::string& code() const { return code_; }

 private:
  std::string code_;
};

// "resource/not-found" for a bus error, "no-such-element" for the parser's.
std::string ErrorCode(const GError& error);

// The nick of an enum's value, or null if it has none.
const char* EnumNick(GType type, int value);

}  // namespace gstnode
