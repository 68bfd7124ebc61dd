#include "base/elements/bridge.h"

#include <algorithm>

#include "object/sender.h"
#include "values/sample_batch.h"

namespace gstnode {
namespace {

constexpr std::size_t kEventWeight = 4096;

template <class T>
T* Attached(gpointer object, const char* key) {
  gpointer data = g_object_get_qdata(G_OBJECT(object), g_quark_from_static_string(key));
  return data != nullptr ? &UserData<T>::Get(data) : nullptr;
}

template <class T>
void AttachTo(gpointer object, const char* key, std::shared_ptr<T> data) {
  g_object_set_qdata_full(G_OBJECT(object), g_quark_from_static_string(key),
                          UserData<T>::New(std::move(data)), UserData<T>::Destroy);
}

struct Connection : Resource {
  const char* Kind() const override { return "listeners"; }
};

// Without these, GStreamer warns of the data that follows, or stays flushing.
bool IsEssential(GstEvent* event) {
  const GstEventType type = GST_EVENT_TYPE(event);
  return type == GST_EVENT_STREAM_START || type == GST_EVENT_CAPS || type == GST_EVENT_SEGMENT ||
         type == GST_EVENT_FLUSH_STOP;
}

bool IsTrue(const Value& value) { return value && g_value_get_boolean(value.get()) != FALSE; }

}  // namespace

Napi::Value Convert<Loan>::ToJs(Env& env, const Loan& loan) {
  // What JS was last told of the format on this pad.
  constexpr const char* kKey = "gst-node-format";
  GstPad* pad = loan.pad.get();
  if (Attached<Format>(pad, kKey) == nullptr) AttachTo(pad, kKey, std::make_shared<Format>());
  SampleBatch batch(env, *Attached<Format>(pad, kKey));
  const Origin origin =
      loan.origin ? *loan.origin : Origin{Adopt(gst_pad_get_current_caps(pad)), SegmentOn(pad)};
  batch.AddWhole(loan.buffer, origin.caps.get(), origin.segment ? &*origin.segment : nullptr);
  return batch.ToJs(loan.is_writable ? Use::kWritten : Use::kShared, Id::kNone);
}

Ref<GstBuffer> TakeBuffer(Reply& reply, Origin& origin) {
  const Value value = std::move(reply.value);
  auto* sample = value ? static_cast<GstSample*>(g_value_get_boxed(value.get())) : nullptr;
  if (sample == nullptr) return {};
  origin.caps = Retain(gst_sample_get_caps(sample));
  if (const GstSegment* segment = gst_sample_get_segment(sample);
      segment->format == GST_FORMAT_TIME) {
    origin.segment = *segment;
  }
  return Retain(gst_sample_get_buffer(sample));
}

Bridge& Bridge::Of(gpointer element) { return *Attached<Bridge>(element, "gst-node-bridge"); }

void Bridge::Attach(GstElement* element, const Definition& definition) {
  AttachTo(element, "gst-node-bridge", std::make_shared<Bridge>(element, definition));
}

Bridge::Bridge(GstElement* element, const Definition& definition)
    : element_(element), definition_(definition) {
  for (const auto& spec : definition.properties) {
    properties_.emplace_back(g_param_spec_get_default_value(spec.get()));
  }
}

Id Bridge::Connect(Env& env, Id owner) {
  mailbox_ = env.mailbox();
  owner_ = owner;
  return id_ = env.handles().Add(env.handles().NewId(), std::make_unique<Connection>(), owner);
}

Value Bridge::Ask(WaitReason::Kind kind, GType type, Args args) {
  if (!mailbox_) return {};
  Value result(type);
  const bool is_answered =
      Emit(*mailbox_, {id_, owner_, {element_, kind}, std::move(args), result.get()});
  return is_answered ? std::move(result) : Value();
}

Reply Bridge::AskUnlessFlushing(GType type, Args args) {
  const guint before = flushes_;
  if (before % 2 == 1) return {GST_FLOW_FLUSHING, {}};
  // The notification of a flush that starts now could reach JS before this call does.
  const auto unless_flushed = [this, before, &args](Env& env) {
    return flushes_ == before ? args(env) : env.js().Null();
  };
  Value result = Ask(WaitReason::kData, type, unless_flushed);
  // No result means that the call was interrupted, or failed and posted its error. Stop quietly.
  const GstFlowReturn flow = result ? GST_FLOW_OK : GST_FLOW_FLUSHING;
  return {flow, std::move(result)};
}

bool Bridge::Agrees(const char* hook, Args args) {
  const bool agrees =
      !definition_.Has(hook) || IsTrue(Ask(WaitReason::kMethod, G_TYPE_BOOLEAN, std::move(args)));
  Settle();
  return agrees;
}

bool Bridge::Start() {
  if (!mailbox_) {
    GST_ELEMENT_ERROR(element_, CORE, THREAD,
                      ("It is written in JS, so only launch(), make() and Bin.parse() can make it"),
                      (nullptr));
    return false;
  }
  {
    const std::lock_guard lock(mutex_);
    unsettled_.insert(unsettled_.begin(), settings_.begin(), settings_.end());
  }
  return Agrees("start", Pack("start"));
}

bool Bridge::Stop() {
  Call("stop", G_TYPE_BOOLEAN);
  // A failure has been reported, and the element must stop all the same.
  return true;
}

bool Bridge::SetCaps(GstPad* pad, GstCaps* caps, GstCaps* other) {
  return Agrees("setCaps", Pack("setCaps", Retain(pad), Retain(caps), Retain(other)));
}

gboolean Bridge::Event(GstPad* pad, GstEvent* adopted,
                       const std::function<gboolean(GstEvent*)>& next) {
  if (!mailbox_ || !definition_.Has("event")) return next(adopted);
  Args args = [pad = Retain(pad), event = Retain(adopted)](Env& env) {
    return Tuple(env, "event", pad, GST_EVENT_TYPE_NAME(event.get()),
                 StructureToJs(env, gst_event_get_structure(event.get())));
  };
  if (GST_EVENT_TYPE(adopted) == GST_EVENT_FLUSH_START) {
    // Flush-start is what unblocks a stuck stream, so do not wait for JS.
    const auto open = [args](Env& env) { return Tuple(env, args(env), Id::kNone, false); };
    mailbox_->Post(SenderOf(element_), {id_, open, kEventWeight, element_});
    return next(adopted);
  }
  const Value passes = Ask(WaitReason::kEvent, G_TYPE_BOOLEAN, std::move(args));
  if (!passes || IsTrue(passes) || IsEssential(adopted)) return next(adopted);
  gst_event_unref(adopted);
  return TRUE;
}

void Bridge::SetFlushing(bool flushing, GstPad* pad) {
  // A probe runs before its pad has taken a reference to the element.
  const Sender sender = pad != nullptr ? SenderOf(pad) : SenderOf(element_);
  const std::lock_guard lock(mutex_);
  if ((flushes_ % 2 == 1) == flushing) return;
  ++flushes_;
  // On this notification, JS releases the waiting streaming thread.
  if (flushing && mailbox_) mailbox_->Post(sender, {id_, {}});
}

void Bridge::WatchFlushes(GstPad* pad) {
  gst_pad_add_probe(
      pad, GST_PAD_PROBE_TYPE_EVENT_FLUSH,
      [](GstPad* pad, GstPadProbeInfo* info, gpointer bridge) {
        const GstEventType type = GST_EVENT_TYPE(GST_PAD_PROBE_INFO_EVENT(info));
        UserData<Bridge>::Get(bridge).SetFlushing(type == GST_EVENT_FLUSH_START, pad);
        return GST_PAD_PROBE_OK;
      },
      UserData<Bridge>::New(shared_from_this()), UserData<Bridge>::Destroy);
}

void Bridge::Set(const std::string& name, Setting setting, bool lasts) {
  const std::lock_guard lock(mutex_);
  if (lasts) {
    settings_[name] = setting;
    const auto is_older = [&](const auto& entry) { return entry.first == name; };
    unsettled_.erase(std::remove_if(unsettled_.begin(), unsettled_.end(), is_older),
                     unsettled_.end());
  }
  unsettled_.emplace_back(name, std::move(setting));
}

std::optional<Setting> Bridge::Get(const std::string& name) {
  const std::lock_guard lock(mutex_);
  const auto found = settings_.find(name);
  return found != settings_.end() ? std::optional(found->second) : std::nullopt;
}

void Bridge::Settle() {
  std::unique_lock lock(mutex_);
  const auto settings = std::exchange(unsettled_, {});
  lock.unlock();
  if (definition_.kind->apply == nullptr) return;
  for (const auto& [name, setting] : settings) definition_.kind->apply(element_, name, setting);
}

void Bridge::Prepare(const GstSegment& segment, guint64 time) {
  Settle();
  if (segment.format != GST_FORMAT_TIME) return;
  const GstClockTime now = gst_segment_to_stream_time(&segment, GST_FORMAT_TIME, time);
  if (GST_CLOCK_TIME_IS_VALID(now)) gst_object_sync_values(GST_OBJECT(element_), now);
}

void Bridge::SetOutputMetas(Metas metas) {
  const std::lock_guard lock(mutex_);
  output_metas_ = std::move(metas);
}

Metas Bridge::TakeOutputMetas() {
  const std::lock_guard lock(mutex_);
  return std::exchange(output_metas_, {});
}

void Bridge::GetProperty(guint index, GValue* value) {
  const std::lock_guard lock(mutex_);
  g_value_copy(properties_.at(index).get(), value);
}

void Bridge::SetProperty(guint index, const GValue* value) {
  const std::lock_guard lock(mutex_);
  properties_.at(index) = Value(value);
}

}  // namespace gstnode
