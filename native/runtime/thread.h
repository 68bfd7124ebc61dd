// What the operating system knows of a thread.
#pragma once

#include <chrono>
#include <cstdint>
#include <thread>

namespace gstnode {

enum class ThreadId : std::uint32_t { kNone = 0 };

ThreadId CurrentThread();

// Whether it waits for something other than a processor or a disk. Only Linux is asked: elsewhere
// the answer is yes for every thread.
bool IsAsleep(ThreadId thread);

// Lets other threads run for much less than a millisecond.
void Nap(std::chrono::microseconds time);

// Waits a moment for `is_done` without going to sleep. Most answers from another thread come sooner
// than a sleeping one can be woken.
template <class Predicate>
bool SpinUntil(Predicate is_done,
               std::chrono::microseconds limit = std::chrono::microseconds{200}) {
  const auto end = std::chrono::steady_clock::now() + limit;
  while (!is_done()) {
    if (std::chrono::steady_clock::now() >= end) return false;
    std::this_thread::yield();
  }
  return true;
}

// The same for longer, and asleep between looks.
template <class Predicate>
bool NapUntil(Predicate is_done, std::chrono::milliseconds limit) {
  const auto end = std::chrono::steady_clock::now() + limit;
  while (!is_done()) {
    if (std::chrono::steady_clock::now() >= end) return false;
    Nap(std::chrono::microseconds{100});
  }
  return true;
}

}  // namespace gstnode
