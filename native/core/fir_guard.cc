#include "core/fir_guard.h"

#include <algorithm>
#include <chrono>

#include "core/peek.h"
#include "runtime/thread.h"

namespace gstnode {
namespace {

// After this the lock is waited for, which is never wrong.
constexpr std::chrono::milliseconds kPatience{5};

// Whether the thread that has the stream lock is known not to be filtering.
bool IsElsewhere(Mailbox& mailbox, GstBaseTransform* filter) {
  const FarEnd end = FarEndOf(Retain(filter->srcpad));
  if (end.is_blocking || (end.pad && IsStreaming(end.pad.get()))) return true;
  const auto waiters = mailbox.Waiters();
  return std::any_of(waiters.begin(), waiters.end(), [filter](const auto& waiter) {
    const void* object = waiter->asker().object;
    return object == filter || object == filter->sinkpad || object == filter->srcpad;
  });
}

}  // namespace

bool FirGuard::IsNeededFor(const GParamSpec* spec) {
  const GType base = g_type_parent(spec->owner_type);
  return base != G_TYPE_INVALID && g_str_equal(g_type_name(base), "GstAudioFXBaseFIRFilter");
}

FirGuard::FirGuard(Mailbox& mailbox, GstBaseTransform* filter, const GParamSpec* spec)
    : input_(Retain(filter->sinkpad)) {
  // The lock alone would hardly ever be won from a stream that takes it again at once.
  if (auto peer = Adopt(gst_pad_get_peer(input_.get()))) {
    block_.emplace(std::move(peer), GST_PAD_PROBE_TYPE_BLOCK_DOWNSTREAM,
                   [](GstPad*, GstPadProbeInfo*) { return GST_PAD_PROBE_OK; });
  }
  // A stream that is parked keeps the lock, but is in the way only of a push.
  const auto is_clear = [&] {
    is_locked_ = GST_PAD_STREAM_TRYLOCK(input_.get()) != FALSE;
    return is_locked_ || IsElsewhere(mailbox, filter);
  };
  if (!g_str_equal(spec->name, "length") && NapUntil(is_clear, kPatience)) return;
  GST_PAD_STREAM_LOCK(input_.get());
  is_locked_ = true;
}

FirGuard::~FirGuard() {
  if (is_locked_) GST_PAD_STREAM_UNLOCK(input_.get());
}

}  // namespace gstnode
