#include "auc/base/priority.hpp"

#include <cstdint>
#include <tuple>

#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace quintet::auc {

// On Linux, a nice value belongs to one thread.
void set_thread_priority(ThreadPriority priority) {
  std::ignore = nice(static_cast<int>(priority));
}

void ask_for_short_time_slices() {
  // This is the kernel's `sched_attr`, which glibc declares only from version 2.41 on.
  struct {
    std::uint32_t size;
    std::uint32_t policy;
    std::uint64_t flags;
    std::int32_t nice;
    std::uint32_t priority;
    std::uint64_t runtime_ns;
    std::uint64_t deadline_ns;
    std::uint64_t period_ns;
  } attributes{};
  if (syscall(SYS_sched_getattr, 0, &attributes, sizeof attributes, 0) == 0 &&
      attributes.policy == SCHED_OTHER) {
    // Linux's shortest default slice is 700 us. A much shorter one would make a loop lose its core
    // in the middle of a burst of work.
    attributes.runtime_ns = 600'000;
    syscall(SYS_sched_setattr, 0, &attributes, 0);
  }
}

}  // namespace quintet::auc
