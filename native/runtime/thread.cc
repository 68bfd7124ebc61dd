#include "runtime/thread.h"

#ifdef __linux__
#include <sys/syscall.h>
#include <unistd.h>

#include <fstream>
#include <string>
#endif

namespace gstnode {

#ifdef __linux__

ThreadId CurrentThread() {
  static thread_local const auto id = static_cast<ThreadId>(syscall(SYS_gettid));
  return id;
}

bool IsAsleep(ThreadId thread) {
  if (thread == ThreadId::kNone) return false;
  std::ifstream file("/proc/self/task/" + std::to_string(static_cast<unsigned>(thread)) + "/stat");
  std::string line;
  std::getline(file, line);
  // "tid (name) S ...", where the name may have brackets of its own.
  const std::size_t end_of_name = line.rfind(") ");
  return end_of_name == std::string::npos || line[end_of_name + 2] == 'S';
}

#else

ThreadId CurrentThread() { return ThreadId{1}; }

bool IsAsleep(ThreadId thread) { return thread != ThreadId::kNone; }

#endif

void Nap(std::chrono::microseconds time) {
#ifdef _WIN32
  // A sleep there lasts until the next tick of the system's timer, which may be 15 ms away.
  SpinUntil([] { return false; }, time);
#else
  std::this_thread::sleep_for(time);
#endif
}

}  // namespace gstnode
