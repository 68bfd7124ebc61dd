#include "workarounds/fir_guard.h"

#include <gst/audio/audio.h>

#include <algorithm>
#include <chrono>
#include <string_view>

#include "object/peek.h"
#include "runtime/sync_call.h"
#include "runtime/thread.h"

namespace gstnode {
namespace {

// After this long, block on the stream lock, which is always safe.
constexpr std::chrono::milliseconds kPatience{5};
// A kernel of at least this length is applied by FFT.
constexpr guint kFftThreshold = 32;

// The instance struct of the filters' base class, whose header is not installed. It is the same
// from 1.22 to 1.28, and is used only if its size matches.
struct FirFilter {
  GstAudioFilter parent;
  gpointer kernel;
  guint kernel_length;
  guint64 latency;
  gboolean low_latency;
  gboolean drain_on_changes;
  gpointer process_and_buffer[2];
  guint buffer_sizes[2];
  gpointer fft;
  gpointer inverse_fft;
  gpointer response;
  guint response_length;
  gpointer fft_buffer;
  guint block_length;
  guint64 counters[4];
  GMutex lock;
};

bool IsFirBase(GType type) {
  return type != G_TYPE_INVALID && g_str_equal(g_type_name(type), "GstAudioFXBaseFIRFilter");
}

// Null for any other object.
FirFilter* FirFilterOf(gpointer object) {
  const GType base = g_type_parent(G_OBJECT_TYPE(object));
  if (!IsFirBase(base)) return nullptr;
  GTypeQuery query{};
  g_type_query(base, &query);
  return query.instance_size == sizeof(FirFilter) ? static_cast<FirFilter*>(object) : nullptr;
}

// Whether the change makes the filter push, which must not overtake a buffer that is on its way.
bool MayPush(const FirFilter* filter, std::string_view name, const Value& value) {
  if (filter == nullptr || filter->drain_on_changes == FALSE) return true;
  if (name != "kernel") return name == "length" || name == "latency";
  const auto* kernel = static_cast<const GValueArray*>(g_value_get_boxed(value.get()));
  return kernel == nullptr ||
         (kernel->n_values < kFftThreshold) != (filter->kernel_length < kFftThreshold);
}

template <class Predicate>
bool AnyWaiter(Mailbox& mailbox, Predicate matches) {
  const auto waiters = mailbox.Waiters();
  return std::any_of(waiters.begin(), waiters.end(),
                     [&](const auto& waiter) { return matches(*waiter); });
}

// Whether the streaming thread is waiting for JS before it filters, in rate-changed or an
// interceptor. It is sure to stay there only while JS is in this call.
bool IsHeldAhead(Mailbox& mailbox, GstBaseTransform* filter) {
  return IsCallFromJs(mailbox) && AnyWaiter(mailbox, [filter](const Mailbox::Waiter& waiter) {
           const auto [object, kind] = waiter.reason();
           const bool is_ahead =
               kind == WaitReason::kData ? object == filter->sinkpad : object == filter;
           return is_ahead && kind != WaitReason::kBacklog && !waiter.is_let_go();
         });
}

// Whether the thread that has the stream lock is done with filtering its buffer.
bool IsDownstream(Mailbox& mailbox, GstPad* output) {
  const FarEnd end = FarEndOf(Retain(output));
  const auto is_here = [output](const Mailbox::Waiter& waiter) {
    return waiter.reason().object == output;
  };
  return end.is_blocking || (end.pad && IsStreaming(end.pad.get())) || AnyWaiter(mailbox, is_here);
}

}  // namespace

bool FirGuard::IsNeededFor(const GParamSpec* spec) {
  return IsFirBase(g_type_parent(spec->owner_type));
}

FirGuard::FirGuard(Mailbox& mailbox, GstBaseTransform* filter, const GParamSpec* spec,
                   const Value& value)
    : input_(Retain(filter->sinkpad)) {
  // Block the input: a streaming thread retakes the lock so fast that we would rarely get it.
  if (auto peer = Adopt(gst_pad_get_peer(input_.get()))) {
    block_.emplace(std::move(peer), GST_PAD_PROBE_TYPE_BLOCK_DOWNSTREAM,
                   [](GstPad*, GstPadProbeInfo*) { return GST_PAD_PROBE_OK; });
  }
  // A blocked streaming thread keeps the lock, but may be at a point where the change is safe.
  const bool may_push = MayPush(FirFilterOf(filter), spec->name, value);
  const auto is_clear = [&] {
    is_locked_ = GST_PAD_STREAM_TRYLOCK(input_.get()) != FALSE;
    return is_locked_ || IsHeldAhead(mailbox, filter) ||
           (!may_push && IsDownstream(mailbox, filter->srcpad));
  };
  if (NapUntil(is_clear, kPatience)) return;
  GST_PAD_STREAM_LOCK(input_.get());
  is_locked_ = true;
}

FirGuard::~FirGuard() {
  if (is_locked_) GST_PAD_STREAM_UNLOCK(input_.get());
}

void PreventFirDoubleFree(GObject* object, const GParamSpec* spec) {
  const std::string_view name = spec->name;
  if (name != "length" && name != "kernel" && name != "low-latency") return;
  FirFilter* filter = FirFilterOf(object);
  if (filter == nullptr) return;
  // Filters with a "length" property rebuild their kernel when the caps arrive.
  const bool is_made_later =
      filter->parent.info.rate == 0 &&
      g_object_class_find_property(G_OBJECT_GET_CLASS(object), "length") != nullptr;
  if (filter->fft == nullptr) {
    filter->response = nullptr;
  } else if (is_made_later) {
    // None of our code runs when the caps arrive, so free the response here.
    g_free(std::exchange(filter->response, nullptr));
  }
}

}  // namespace gstnode
