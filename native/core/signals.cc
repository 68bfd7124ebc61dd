// Signals as letters. A thread that emits one waits for the listeners, as it would in C.
#include <atomic>

#include "core/emission.h"
#include "core/object.h"
#include "core/object_call.h"
#include "core/value.h"
#include "modules.h"

namespace gstnode {
namespace {

struct Listener {
  Id id;
  // Emissions end with the object, not the connection: `once` disconnects before it answers.
  Id object;
  Asker asker;
  std::shared_ptr<Mailbox> mailbox;
  // For `notify`: a change is in the mail already, and JS will read the latest value.
  std::shared_ptr<std::atomic<bool>> is_announced = std::make_shared<std::atomic<bool>>(false);
};

// Listeners of `notify` never hold up the stream: controllers change a property for every buffer.
void OnNotify(const Listener& listener) {
  if (DeferWithinCall(*listener.mailbox, {listener.id, {}})) return;
  if (listener.is_announced->exchange(true)) return;
  listener.mailbox->Post({listener.id, [is_announced = listener.is_announced](Env& env) {
                            is_announced->store(false);
                            return env.js().Undefined();
                          }});
}

void OnSignal(const Listener& listener, std::vector<Value> args, GValue* result) {
  auto open = [args = std::move(args)](Env& env) { return ToJs(env, args); };
  if (result == nullptr && IsCallFromJs(*listener.mailbox)) {
    const auto without_waiting = [open](Env& env) {
      return Tuple(env, open(env), Id::kNone, false);
    };
    if (DeferWithinCall(*listener.mailbox, {listener.id, without_waiting})) return;
  }
  Emit(*listener.mailbox, {listener.id, listener.object, listener.asker, std::move(open), result});
}

void Marshal(GClosure* closure, GValue* result, guint count, const GValue* params, gpointer hint,
             gpointer) {
  static const guint notify = g_signal_lookup("notify", G_TYPE_OBJECT);
  const Listener& listener = UserData<Listener>::Get(closure->data);
  if (static_cast<GSignalInvocationHint*>(hint)->signal_id == notify) return OnNotify(listener);
  std::vector<Value> args;
  // The first parameter is the emitter, which JS has.
  for (guint i = 1; i < count; ++i) args.emplace_back(&params[i]);
  OnSignal(listener, std::move(args), result != nullptr && G_IS_VALUE(result) ? result : nullptr);
}

class Connection : public Resource {
 public:
  Connection(Ref<GObject> object, const std::string& signal, Listener listener)
      : object_(std::move(object)) {
    gpointer data = UserData<Listener>::New(std::make_shared<Listener>(std::move(listener)));
    GClosure* closure = g_closure_new_simple(sizeof(GClosure), data);
    g_closure_add_finalize_notifier(
        closure, data, [](gpointer data, GClosure*) { UserData<Listener>::Destroy(data); });
    g_closure_set_marshal(closure, Marshal);
    handler_ = g_signal_connect_closure(object_.get(), signal.c_str(), closure, FALSE);
  }

  ~Connection() override {
    if (g_signal_handler_is_connected(object_.get(), handler_)) {
      g_signal_handler_disconnect(object_.get(), handler_);
    }
  }

  const char* Kind() const override { return "listeners"; }

 private:
  Ref<GObject> object_;
  gulong handler_;
};

// playbin holds its lock while it has its source and other elements set up.
bool IsEmittedUnderOwnLock(GObject* object, const std::string& signal) {
  return g_str_has_prefix(G_OBJECT_TYPE_NAME(object), "GstPlayBin") &&
         g_str_has_suffix(signal.c_str(), "setup");
}

Id Connect(Env& env, Id owner, const std::string& signal) {
  auto object = Retain(static_cast<GObject*>(ObjectOf(env, owner, G_TYPE_OBJECT)));
  const Id id = env.handles().NewId();
  const bool is_locked = IsEmittedUnderOwnLock(object.get(), signal);
  const Asker asker{object.get(), is_locked ? Asker::kSignalUnderLock : Asker::kSignal};
  return env.handles().Add(id,
                           std::make_unique<Connection>(std::move(object), signal,
                                                        Listener{id, owner, asker, env.mailbox()}),
                           owner);
}

// Gives the result, and the job of an action that has none and stays queued.
Napi::Value EmitAction(Env& env, const Ref<GObject>& object, const std::string& name,
                       Napi::Value wires) {
  const GType type = G_OBJECT_TYPE(object.get());
  GSignalQuery signal{};
  g_signal_query(g_signal_lookup(name.c_str(), type), &signal);
  if (signal.signal_id == 0) throw Failure("range", "There is no signal " + name);

  const LogTrap trap;
  std::vector<Value> args;
  args.reserve(signal.n_params + 1);
  g_value_set_object(args.emplace_back(type).get(), object.get());
  for (guint i = 0; i < signal.n_params; ++i) {
    args.push_back(ValueFromJs(env, signal.param_types[i] & ~G_SIGNAL_TYPE_STATIC_SCOPE,
                               Item<Napi::Value>(env, wires, i)));
  }
  trap.Check("range");

  const GType returns = signal.return_type & ~G_SIGNAL_TYPE_STATIC_SCOPE;
  const auto emit = [args = std::move(args), id = signal.signal_id, returns] {
    Value result = returns == G_TYPE_NONE ? Value() : Value(returns);
    static_assert(sizeof(Value) == sizeof(GValue),
                  "a vector of Values must be an array of GValues");
    g_signal_emitv(args.front().get(), id, 0, result ? result.get() : nullptr);
    return result;
  };
  Value result;
  Id job = Id::kNone;
  if (returns == G_TYPE_NONE) {
    job = ChangeOrQueue(env, object.get(), emit);
  } else {
    // convert-sample sleeps while a pipeline of its own does the work.
    const auto at_work = [] { return Outlook::kAtWork; };
    result = ChangeOrUndo(
        env, object.get(), emit, [](const Value&) {},
        name == "convert-sample" ? +at_work : nullptr);
  }
  trap.Check();
  return Tuple(env, result, job);
}

}  // namespace

void ExportSignals(Exports& exports) { exports.Add<Connect>("connect").Add<EmitAction>("emit"); }

}  // namespace gstnode
