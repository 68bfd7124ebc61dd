#pragma once

#include <gst/gst.h>

#include <memory>

#include "runtime/ref.h"

namespace gstnode {

// Holds back an element's errors from its bin, which would treat each as its own failure. Unless
// Keep() is called, the first error is posted when the trap is destroyed.
class ErrorTrap {
 public:
  explicit ErrorTrap(GstElement* element);
  ErrorTrap(const ErrorTrap&) = delete;
  ErrorTrap& operator=(const ErrorTrap&) = delete;
  ~ErrorTrap();

  // Gives the first error, if there was one, and drops all others while the element's state is
  // locked.
  Ref<GstMessage> Keep();

 private:
  struct State;

  Ref<GstElement> element_;
  std::shared_ptr<State> state_;
};

}  // namespace gstnode
