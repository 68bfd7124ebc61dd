#pragma once

#include <atomic>
#include <memory>

#include "runtime/mailbox.h"

namespace gstnode {

// Wakes JS once, and only if it asked. JS arms the waker before its last check of a queue, so a
// change after that check is never missed.
class Waker {
 public:
  Waker(Id id, std::shared_ptr<Mailbox> mailbox) : id_(id), mailbox_(std::move(mailbox)) {}

  void Arm() { is_armed_ = true; }
  void Wake() {
    if (is_armed_ && is_armed_.exchange(false)) mailbox_->Post(kNoPipeline, {id_, {}});
  }

 private:
  Id id_;
  std::shared_ptr<Mailbox> mailbox_;
  std::atomic<bool> is_armed_{false};
};

}  // namespace gstnode
