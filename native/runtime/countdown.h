#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <utility>

#include "runtime/mailbox.h"

namespace gstnode {

// Posts a notification once every expected event has happened.
class Countdown : public std::enable_shared_from_this<Countdown> {
 public:
  Countdown(Id id, Sender sender, std::shared_ptr<Mailbox> mailbox)
      : id_(id), sender_(sender), mailbox_(std::move(mailbox)) {}

  // Expects one more event. Returns the function to call when it happens. Extra calls are ignored.
  std::function<void()> Expect() {
    ++left_;
    return [self = shared_from_this(), is_done = std::make_shared<std::atomic<bool>>(false)] {
      if (!is_done->exchange(true) && --self->left_ == 0)
        self->mailbox_->Post(self->sender_, {self->id_, {}});
    };
  }

 private:
  Id id_;
  Sender sender_;
  std::shared_ptr<Mailbox> mailbox_;
  std::atomic<int> left_{0};
};

}  // namespace gstnode
