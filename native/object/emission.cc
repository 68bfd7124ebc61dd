#include "object/emission.h"

#include "modules.h"
#include "object/sender.h"
#include "runtime/sync_call.h"
#include "values/value.h"

namespace gstnode {
namespace {

// One call that has been delivered to JS. The calling thread continues once this is released.
class Emission : public Resource {
 public:
  Emission(std::shared_ptr<Mailbox::Question> question, GValue* result, bool* is_answered)
      : question_(std::move(question)), result_(result), is_answered_(is_answered) {}

  const char* Kind() const override { return "listeners"; }

  std::shared_ptr<Mailbox::Waiter> waiter() const {
    return question_ ? question_->waiter() : nullptr;
  }

  void Return(Env& env, Napi::Value wire) {
    if (result_ == nullptr) throw Failure("type", "The call takes no result");
    g_value_copy(ValueFromJs(env, G_VALUE_TYPE(result_), wire).get(), result_);
    *is_answered_ = true;
  }

 private:
  std::shared_ptr<Mailbox::Question> question_;  // Null within a call from JS.
  // On the caller's stack.
  GValue* result_;
  bool* is_answered_;
};

void SetResult(Env& env, Id emission, Napi::Value wire) {
  env.handles().Get<Emission>(emission).Return(env, wire);
}

}  // namespace

bool Emit(Mailbox& mailbox, Callback callback) {
  bool is_answered = false;
  const auto deliver = [&](Env& env) {
    Handles& handles = env.handles();
    const Id id = handles.Add(handles.NewId(),
                              std::make_unique<Emission>(nullptr, callback.result, &is_answered));
    try {
      env.Deliver(
          {callback.to, [&](Env& env) { return Tuple(env, callback.args(env), id, false); }});
    } catch (...) {
      // Nothing may unwind through GLib. The user's own errors are dealt with in JS, so this is a
      // thread being terminated.
      is_answered = false;
    }
    handles.Release(id);
  };
  // A data method's promise has to be awaited, so a helper thread waits like any other.
  const bool must_wait = callback.reason.kind == WaitReason::kData && mailbox.LocalEnv() == nullptr;
  if (!must_wait && RunWithinCall(mailbox, deliver)) return is_answered;
  const auto write = [&](std::shared_ptr<Mailbox::Question> question) {
    // This thread waits for as long as the question lives, so the notification can refer to its
    // stack.
    return Notification{
        callback.to, [&callback, &is_answered, question = std::move(question)](Env& env) {
          const Napi::Value args = callback.args(env);
          auto emission = std::make_unique<Emission>(question, callback.result, &is_answered);
          const Id id = env.handles().NewId();
          env.handles().Add(id, std::move(emission), callback.owner);
          return Tuple(env, args, id, true);
        }};
  };
  mailbox.Ask(SenderOf(callback.reason.object), callback.reason, write);
  return is_answered;
}

std::shared_ptr<Mailbox::Waiter> WaiterOf(Env& env, Id emission) {
  return env.handles().Has(emission) ? env.handles().Get<Emission>(emission).waiter() : nullptr;
}

void ExportEmissions(Exports& exports) { exports.Add<SetResult>("setResult"); }

}  // namespace gstnode
