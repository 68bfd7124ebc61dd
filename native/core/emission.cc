#include "core/emission.h"

#include "core/value.h"
#include "modules.h"

namespace gstnode {
namespace {

// One call that JS has been told of. The caller goes on once this is released.
class Emission : public Resource {
 public:
  Emission(std::shared_ptr<Mailbox::Question> question, GValue* result, Outcome* outcome)
      : question_(std::move(question)),
        result_(result),
        outcome_(outcome),
        type_(result != nullptr ? G_VALUE_TYPE(result) : G_TYPE_NONE) {}

  const char* Kind() const override { return "listeners"; }

  bool Return(Env& env, Napi::Value wire) {
    const Value value = ValueFromJs(env, type_, wire);
    const auto write = [&] {
      g_value_copy(value.get(), result_);
      *outcome_ = Outcome::kAnswered;
    };
    if (question_) return question_->Answer(write);
    write();
    return true;
  }

 private:
  std::shared_ptr<Mailbox::Question> question_;  // Null when the JS thread itself calls.
  GValue* result_;
  Outcome* outcome_;
  GType type_;
};

bool SetResult(Env& env, Id emission, Napi::Value wire) {
  return env.handles().Get<Emission>(emission).Return(env, wire);
}

}  // namespace

Outcome Emit(Mailbox& mailbox, Id to, Id owner, std::function<Napi::Value(Env&)> args,
             GValue* result) {
  Outcome outcome = Outcome::kUnanswered;
  if (Env* env = mailbox.LocalEnv()) {
    Handles& handles = env->handles();
    const Id id =
        handles.Add(handles.NewId(), std::make_unique<Emission>(nullptr, result, &outcome));
    try {
      env->Deliver({to, [&](Env& env) { return Tuple(env, args(env), id, false); }});
    } catch (...) {
      // Nothing may unwind through GLib. The user's own errors are dealt with in JS, so this is a
      // thread being terminated.
      outcome = Outcome::kUnanswered;
    }
    handles.Release(id);
    return outcome;
  }
  const bool is_let_go = mailbox.Ask([&](std::shared_ptr<Mailbox::Question> question) {
    // Made here, since `result` is gone if this thread gives up before the letter is opened.
    const auto emission = std::make_shared<std::unique_ptr<Emission>>(
        std::make_unique<Emission>(std::move(question), result, &outcome));
    return Letter{to, [emission, args = std::move(args), owner](Env& env) {
                    const Napi::Value values = args(env);
                    const Id id =
                        env.handles().Add(env.handles().NewId(), std::move(*emission), owner);
                    return Tuple(env, values, id, true);
                  }};
  });
  return is_let_go ? outcome : Outcome::kGaveUp;
}

void ExportEmissions(Exports& exports) { exports.Add<SetResult>("setResult"); }

}  // namespace gstnode
