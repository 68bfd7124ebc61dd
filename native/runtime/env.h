// The state of one copy of the addon: one for each thread, and in jest one for each test file.
#pragma once

#include <napi.h>

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "runtime/handles.h"
#include "runtime/mailbox.h"
#include "runtime/ref.h"
#include "runtime/runner.h"

namespace gstnode {

// A call into JS did not return: it threw, or the thread is being terminated.
struct Interrupted {};

// The bytes of a typed array, borrowed until JS runs again.
struct Bytes {
  const void* data;
  std::size_t size;
};

class Env : public std::enable_shared_from_this<Env> {
 public:
  // The environment owns the result.
  static Env& Create(Napi::Env js);

  explicit Env(Napi::Env js) : js_(js) {}

  // Takes TypeScript's `wake`, `deliver` and `error` functions.
  void Open(const Napi::Object& hooks);

  Napi::Env js() const { return js_; }
  Handles& handles() { return handles_; }
  const std::shared_ptr<Mailbox>& mailbox() const { return mailbox_; }
  Runner& runner() const { return *runner_; }

  // The properties that JS knows by index, to spare each get and set a string.
  std::vector<Owned<GParamSpec, g_param_spec_unref>>& properties() { return properties_; }

  // The bytes that byte readers and writers work on, and the scratch bytes through which they pass
  // single values. JS is responsible for keeping both alive.
  Bytes& focus() { return focus_; }
  void*& registers() { return registers_; }

  // For notifications written on the JS thread itself. Deliver runs the listener at once. Defer
  // runs it as the present call into GStreamer returns, when no lock is held that the listener
  // could need.
  void Deliver(const Notification& notification);
  void Defer(Notification notification) { deferred_.push_back(std::move(notification)); }
  void DeliverDeferred() {
    if (!deferred_.empty()) DrainDeferred();
  }

  // JS reads the mailbox in two steps, so that a notification to a collected listener is never
  // opened.
  Id NextNotification();
  Napi::Value OpenNotification();
  bool TrySleep();

  // Calls a JS function. Throws Interrupted if that does not return.
  napi_value Call(napi_value function, napi_value first, napi_value second);

  // Turns the C++ exception being handled into a JS one.
  void RethrowToJs() noexcept;

 private:
  void Close();
  void DrainDeferred();

  Napi::Env js_;
  std::shared_ptr<Mailbox> mailbox_ = std::make_shared<Mailbox>();
  std::shared_ptr<Runner> runner_ = std::make_shared<Runner>();
  Handles handles_;
  std::vector<Owned<GParamSpec, g_param_spec_unref>> properties_;
  Bytes focus_{};
  void* registers_ = nullptr;
  std::deque<Notification> deferred_;
  std::optional<Notification> next_;
  Napi::FunctionReference deliver_;
  Napi::FunctionReference error_;
};

}  // namespace gstnode
