#pragma once

#include <string>
#include <utility>

#include "runtime/env.h"
#include "runtime/float_mode.h"

namespace gstnode {

// Marks that JS is creating elements on this thread. Any of them that is implemented in JS belongs
// to that environment.
class Builder {
 public:
  explicit Builder(Env& env) : env_(env), outer_(std::exchange(current_, this)) {}
  Builder(const Builder&) = delete;
  Builder& operator=(const Builder&) = delete;
  ~Builder() { current_ = outer_; }

  static Builder* Current() { return current_; }
  Env& env() const { return env_; }

  // Notes an element whose class this environment does not have.
  void Refuse(const std::string& factory) { refused_ = factory; }

  void Check() const {
    if (refused_.empty()) return;
    throw Failure("no-such-element",
                  "The element " + refused_ + " was registered by another thread");
  }

 private:
  static inline thread_local Builder* current_ = nullptr;

  Env& env_;
  Builder* outer_;
  KeepFloatMode float_mode_;
  std::string refused_;
};

}  // namespace gstnode
