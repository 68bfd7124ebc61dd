#include "bus/error_trap.h"

#include <cstdint>
#include <mutex>
#include <utility>

#include "bus/bus.h"
#include "object/peek.h"

namespace gstnode {

struct ErrorTrap::State {
  enum Mode : std::uint8_t { kPassing, kHolding, kDropping };

  std::mutex mutex;
  Mode mode = kHolding;
  Ref<GstMessage> first;

  bool Passes(GstElement* element, GstMessage* message) {
    const std::lock_guard lock(mutex);
    if (mode == kPassing || message->type != GST_MESSAGE_ERROR) return true;
    if (mode == kDropping) return !HasFlag(element, GST_ELEMENT_FLAG_LOCKED_STATE);
    if (!first) first = Retain(message);
    return false;
  }

  Ref<GstMessage> End(Mode next) {
    const std::lock_guard lock(mutex);
    mode = next;
    return std::exchange(first, {});
  }
};

ErrorTrap::ErrorTrap(GstElement* element)
    : element_(Retain(element)), state_(std::make_shared<State>()) {
  const auto see = [element, weak = std::weak_ptr(state_)](GstMessage* message) {
    const auto state = weak.lock();
    return !state || state->Passes(element, message);
  };
  RelayMessages(element, see, state_);
  // Keeps the state alive until the element's next trap.
  g_object_set_data_full(G_OBJECT(element), "gst-node-error-trap", UserData<State>::New(state_),
                         UserData<State>::Destroy);
}

ErrorTrap::~ErrorTrap() {
  if (auto error = state_ ? state_->End(State::kPassing) : Ref<GstMessage>())
    gst_element_post_message(element_.get(), error.Leak());
}

Ref<GstMessage> ErrorTrap::Keep() { return std::exchange(state_, nullptr)->End(State::kDropping); }

}  // namespace gstnode
