#pragma once

#include <cfenv>

namespace gstnode {

// Restores how this thread computes with floats, after a call that may load a plugin. A library
// that was built with -ffast-math has the thread that loads it round tiny numbers to zero, also in
// JS.
class KeepFloatMode {
 public:
  KeepFloatMode() { std::fegetenv(&saved_); }
  KeepFloatMode(const KeepFloatMode&) = delete;
  KeepFloatMode& operator=(const KeepFloatMode&) = delete;
  ~KeepFloatMode() { std::fesetenv(&saved_); }

 private:
  std::fenv_t saved_{};
};

}  // namespace gstnode
