// Emits action signals, and passes their return value or GstPromise reply to JS.
#include <atomic>

#include "modules.h"
#include "object/object.h"
#include "object/object_call.h"
#include "object/sender.h"
#include "values/value.h"

namespace gstnode {
namespace {

// Posts one notification: the reply's structure, null if that is empty, or undefined if none will
// come.
class Reply {
 public:
  Reply(Id id, Sender sender, std::shared_ptr<Mailbox> mailbox)
      : id_(id), sender_(sender), mailbox_(std::move(mailbox)) {}
  Reply(const Reply&) = delete;
  Reply& operator=(const Reply&) = delete;
  // An element that stops may drop a promise without replying.
  ~Reply() { Post({}); }

  static void OnChange(GstPromise* promise, gpointer data) {
    Reply& reply = UserData<Reply>::Get(data);
    if (gst_promise_wait(promise) != GST_PROMISE_RESULT_REPLIED) return reply.Post({});
    Value content(GST_TYPE_STRUCTURE);
    g_value_set_boxed(content.get(), gst_promise_get_reply(promise));
    reply.Post([content](Env& env) { return ToJs(env, content); });
  }

 private:
  void Post(std::function<Napi::Value(Env&)> open) {
    if (!is_posted_.exchange(true)) mailbox_->Post(sender_, {id_, std::move(open)});
  }

  Id id_;
  Sender sender_;
  std::shared_ptr<Mailbox> mailbox_;
  std::atomic<bool> is_posted_{false};
};

Value NewPromise(Env& env, Id reply, Sender sender) {
  Value value(GST_TYPE_PROMISE);
  gpointer data = UserData<Reply>::New(std::make_shared<Reply>(reply, sender, env.mailbox()));
  g_value_take_boxed(value.get(), gst_promise_new_with_change_func(Reply::OnChange, data,
                                                                   UserData<Reply>::Destroy));
  return value;
}

// A GArray has no item type, so it can be read only for actions known to return objects.
Value ObjectsIn(const Value& result) {
  const auto* array = static_cast<GArray*>(g_value_get_boxed(result.get()));
  Value objects(GST_TYPE_ARRAY);
  for (guint i = 0; array != nullptr && i < array->len; ++i) {
    Value object(G_TYPE_OBJECT);
    g_value_set_object(object.get(), g_array_index(array, gpointer, i));
    gst_value_array_append_value(objects.get(), object.get());
  }
  return objects;
}

// Returns the result, a job id if the action returns nothing and stays queued, and the id that gets
// the reply if the last parameter is a GstPromise. `wires` has no entry for that promise.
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
  Id reply = Id::kNone;
  for (guint i = 0; i < signal.n_params; ++i) {
    const GType param = signal.param_types[i] & ~G_SIGNAL_TYPE_STATIC_SCOPE;
    if (param == GST_TYPE_PROMISE && i + 1 == signal.n_params) {
      reply = env.handles().NewId();
      args.push_back(NewPromise(env, reply, SenderOf(object.get())));
    } else {
      args.push_back(ValueFromJs(env, param, Item<Napi::Value>(env, wires, i)));
    }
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
    const auto at_work = [] { return BlockedState::kAtWork; };
    result = ChangeOrUndo(
        env, object.get(), emit, [](const Value&) {},
        name == "convert-sample" ? +at_work : nullptr);
  }
  trap.Check();
  if (returns == G_TYPE_ARRAY && name == "get-transceivers") result = ObjectsIn(result);
  return Tuple(env, result, job, reply);
}

}  // namespace

void ExportActions(Exports& exports) { exports.Add<EmitAction>("emit"); }

}  // namespace gstnode
