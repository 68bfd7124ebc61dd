#include "runtime/env.h"

#include <array>
#include <chrono>

#include "runtime/convert.h"

namespace gstnode {
namespace {

// Long enough for pipelines to close their files before a worker is reported gone, yet a stuck
// element cannot keep the thread from ending.
constexpr std::chrono::seconds kTeardownLimit{2};

}  // namespace

Env& Env::Create(Napi::Env js) {
  auto owner = std::make_unique<std::shared_ptr<Env>>(std::make_shared<Env>(js));
  Env& env = **owner;
  js.SetInstanceData(owner.release());
  return env;
}

void Env::Open(const Napi::Object& hooks) {
  deliver_ = Napi::Persistent(hooks.Get("deliver").As<Napi::Function>());
  error_ = Napi::Persistent(hooks.Get("error").As<Napi::Function>());
  mailbox_->Open(*this, hooks.Get("wake").As<Napi::Function>());
  // Hooks run last in, first out, so this runs before that of the mailbox's thread-safe function.
  js_.AddCleanupHook([this] { Close(); });
}

void Env::Close() {
  mailbox_->Close();
  next_.reset();
  deferred_.clear();
  handles_.ReleaseAll();
  runner_->AwaitIdle(kTeardownLimit);
  deliver_.Reset();
  error_.Reset();
}

// Not Napi::Function::Call, whose error path can abort the process while a worker is terminated.
napi_value Env::Call(napi_value function, napi_value first, napi_value second) {
  const std::array<napi_value, 2> args{first, second};
  napi_value result = nullptr;
  if (napi_call_function(js_, js_.Undefined(), function, args.size(), args.data(), &result) !=
      napi_ok) {
    throw Interrupted();
  }
  return result;
}

void Env::Deliver(const Notification& notification) {
  const Napi::HandleScope scope(js_);
  Call(deliver_.Value(), ToJs(*this, notification.to),
       notification.open ? notification.open(*this) : js_.Undefined());
}

void Env::DrainDeferred() {
  // Take the whole queue, so that one listener's calls do not deliver the next one's notifications.
  for (const Notification& notification : std::exchange(deferred_, {})) Deliver(notification);
}

Id Env::NextNotification() {
  next_ = mailbox_->Take();
  return next_ ? next_->to : Id::kNone;
}

Napi::Value Env::OpenNotification() {
  const std::optional<Notification> notification = std::exchange(next_, std::nullopt);
  return notification && notification->open ? notification->open(*this) : js_.Undefined();
}

bool Env::TrySleep() {
  // A thread may be waiting on the notification that JS left unopened.
  next_.reset();
  return mailbox_->TrySleep();
}

void Env::RethrowToJs() noexcept {
  const auto raise = [this](const std::string& code, const char* message) {
    napi_throw(js_, Call(error_.Value(), ToJs(*this, code), ToJs(*this, message)));
  };
  try {
    try {
      throw;
    } catch (const Napi::Error& error) {
      error.ThrowAsJavaScriptException();
    } catch (const Failure& failure) {
      raise(failure.code(), failure.what());
    } catch (const std::bad_alloc&) {
      raise("limit", "Out of memory");
    } catch (const std::exception& error) {
      raise("core/failed", error.what());
    }
  } catch (...) {
    // Interrupted: JS has an exception pending already, or will never run again.
    return;
  }
}

}  // namespace gstnode
