// Signals as notifications. A thread that emits one waits for the listeners, as it would in C.
#include <atomic>

#include "modules.h"
#include "object/emission.h"
#include "object/object.h"
#include "object/object_call.h"
#include "object/sender.h"
#include "object/signal_defaults.h"
#include "values/value.h"

namespace gstnode {
namespace {

struct Listener {
  Id id;
  // Emissions end with the object, not the connection: `once` disconnects before it answers.
  Id object;
  WaitReason reason;
  std::shared_ptr<Mailbox> mailbox;
  // Whether the thread that emits waits for JS.
  bool waits;
  // For `notify`: a notification is already queued, and JS will read the latest value.
  std::shared_ptr<std::atomic<bool>> is_announced = std::make_shared<std::atomic<bool>>(false);
};

// Listeners of `notify` never hold up the stream: controllers change a property for every buffer.
void OnNotify(const Listener& listener) {
  if (DeferWithinCall(*listener.mailbox, {listener.id, {}})) return;
  if (listener.is_announced->exchange(true)) return;
  listener.mailbox->Post(SenderOf(listener.reason.object),
                         {listener.id, [is_announced = listener.is_announced](Env& env) {
                            is_announced->store(false);
                            return env.js().Undefined();
                          }});
}

// Whether JS has set the result.
bool OnSignal(const Listener& listener, std::vector<Value> args, GValue* result) {
  auto open = [args = std::move(args)](Env& env) { return ToJs(env, args); };
  if (result == nullptr && (!listener.waits || IsCallFromJs(*listener.mailbox))) {
    Notification notification{listener.id,
                              [open](Env& env) { return Tuple(env, open(env), Id::kNone, false); }};
    if (DeferWithinCall(*listener.mailbox, notification)) return false;
    if (!listener.waits) {
      listener.mailbox->Post(SenderOf(listener.reason.object), std::move(notification));
      return false;
    }
  }
  return Emit(*listener.mailbox,
              {listener.id, listener.object, listener.reason, std::move(open), result});
}

void Marshal(GClosure* closure, GValue* result, guint count, const GValue* params, gpointer hint,
             gpointer) {
  static const guint notify = g_signal_lookup("notify", G_TYPE_OBJECT);
  const Listener& listener = UserData<Listener>::Get(closure->data);
  const guint signal = static_cast<GSignalInvocationHint*>(hint)->signal_id;
  if (signal == notify) return OnNotify(listener);
  std::vector<Value> args;
  // The first parameter is the emitter, which JS has.
  for (guint i = 1; i < count; ++i) args.emplace_back(&params[i]);
  const bool has_result = result != nullptr && G_IS_VALUE(result);
  const bool is_answered = OnSignal(listener, std::move(args), has_result ? result : nullptr);
  if (has_result && !is_answered) SetDefaultResult(signal, params, result);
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

// playbin holds its lock while it emits source-setup and element-setup.
bool IsEmittedUnderOwnLock(GObject* object, const std::string& signal) {
  return g_str_has_prefix(G_OBJECT_TYPE_NAME(object), "GstPlayBin") &&
         g_str_has_suffix(signal.c_str(), "setup");
}

// `root` is where JS found the object. Some objects, such as data channels, have no parent.
Id Connect(Env& env, Id owner, const Ref<GObject>& root, const std::string& signal, bool waits) {
  auto object = Retain(static_cast<GObject*>(ObjectOf(env, owner, G_TYPE_OBJECT)));
  if (!GST_IS_ELEMENT(object.get())) ShareSender(object.get(), root.get());
  const Id id = env.handles().NewId();
  const bool is_locked = IsEmittedUnderOwnLock(object.get(), signal);
  const WaitReason reason{object.get(),
                          is_locked ? WaitReason::kSignalUnderLock : WaitReason::kSignal};
  return env.handles().Add(
      id,
      std::make_unique<Connection>(std::move(object), signal,
                                   Listener{id, owner, reason, env.mailbox(), waits}),
      owner);
}

}  // namespace

void ExportSignals(Exports& exports) { exports.Add<Connect>("connect"); }

}  // namespace gstnode
