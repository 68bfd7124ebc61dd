#include "runtime/mailbox.h"

#include <chrono>

namespace gstnode {
namespace {

constexpr std::size_t kMaxBacklog = std::size_t{16} << 20;

constexpr std::chrono::microseconds kSpinTime{200};

// Calls into GStreamer from JS take microseconds. One seen at two looks in a row is stuck.
constexpr std::chrono::seconds kLookInterval{1};

}  // namespace

void Mailbox::Open(Env& env, const Napi::Function& wake) {
  const Napi::Env js = wake.Env();
  const napi_status status =
      napi_create_threadsafe_function(js, wake, nullptr, Napi::String::New(js, "gst-node"), 0, 1,
                                      nullptr, nullptr, nullptr, nullptr, &wake_);
  if (status != napi_ok) throw Napi::Error::New(js);
  env_ = &env;
  KeepProcessAlive(js, false);
}

void Mailbox::Close() {
  env_ = nullptr;
  // Declared before the lock: a letter's question takes the lock as it is dropped.
  std::deque<Letter> dropped;
  const std::lock_guard lock(mutex_);
  // Node destroys the function itself, in a cleanup hook that runs after ours.
  wake_ = nullptr;
  dropped.swap(letters_);
  changed_.notify_all();
}

void Mailbox::Post(Letter letter) {
  std::unique_lock lock(mutex_);
  if (wake_ == nullptr) return;
  const std::size_t weight = letter.weight;
  backlog_ += weight;
  letters_.push_back(std::move(letter));
  if (!std::exchange(awake_, true)) {
    if (napi_call_threadsafe_function(wake_, nullptr, napi_tsfn_nonblocking) == napi_closing) {
      wake_ = nullptr;
    }
  }
  if (weight > 0 && backlog_ > kMaxBacklog && std::this_thread::get_id() != js_thread_) {
    Wait(lock, [this] { return backlog_ <= kMaxBacklog / 2; });
  }
}

bool Mailbox::Ask(const std::function<Letter(std::shared_ptr<Question>)>& write) {
  const auto state = std::make_shared<Question::State>();
  Post(write(std::make_shared<Question>(shared_from_this(), state)));
  // Most answers come sooner than a thread that has gone to sleep can be woken.
  const auto deadline = std::chrono::steady_clock::now() + kSpinTime;
  while (!state->answered && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
  std::unique_lock lock(mutex_);
  Wait(lock, [&] { return state->answered.load(); });
  state->abandoned = true;
  return state->answered || wake_ == nullptr;
}

bool Mailbox::IsOpenElsewhere() {
  const std::lock_guard lock(mutex_);
  return wake_ != nullptr && std::this_thread::get_id() != js_thread_;
}

void Mailbox::Wait(std::unique_lock<std::mutex>& lock, const std::function<bool()>& done) {
  std::uint64_t last_seen = 0;
  while (!changed_.wait_for(lock, kLookInterval, [&] { return wake_ == nullptr || done(); })) {
    const std::uint64_t seen = visit_.load(std::memory_order_relaxed);
    if (seen != 0 && seen == last_seen) return;
    last_seen = seen;
  }
}

std::optional<Letter> Mailbox::Take() {
  const std::lock_guard lock(mutex_);
  if (letters_.empty()) return std::nullopt;
  Letter letter = std::move(letters_.front());
  letters_.pop_front();
  backlog_ -= letter.weight;
  if (letter.weight > 0 && backlog_ <= kMaxBacklog / 2) changed_.notify_all();
  return letter;
}

bool Mailbox::TrySleep() {
  const std::lock_guard lock(mutex_);
  awake_ = !letters_.empty();
  return !awake_;
}

void Mailbox::KeepProcessAlive(napi_env env, bool alive) {
  const std::lock_guard lock(mutex_);
  if (wake_ == nullptr) return;
  (alive ? napi_ref_threadsafe_function : napi_unref_threadsafe_function)(env, wake_);
}

Mailbox::Question::~Question() {
  const std::lock_guard lock(mailbox_->mutex_);
  state_->answered = true;
  mailbox_->changed_.notify_all();
}

bool Mailbox::Question::Answer(const std::function<void()>& write) {
  const std::lock_guard lock(mailbox_->mutex_);
  if (state_->abandoned) return false;
  write();
  return true;
}

}  // namespace gstnode
