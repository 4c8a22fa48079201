// Finds when a process that has no part in a benchmark held a core. On a small machine such
// processes take about a hundredth of the time, so they can decide a p99.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstring>
#include <fstream>
#include <span>
#include <string>
#include <thread>
#include <vector>

#include <linux/perf_event.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace quintet::bench {

/// Has Linux record every context switch, as perf_event_open(2) describes. That needs root, and
/// without it no other process is found. The buffers last until the program ends.
class OtherProcesses {
 public:
  using Clock = std::chrono::steady_clock;

  struct Run {
    Clock::time_point begin;
    Clock::time_point end;
  };

  OtherProcesses() {
    perf_event_attr event{};
    event.size = sizeof event;
    event.type = PERF_TYPE_SOFTWARE;
    event.config = PERF_COUNT_SW_DUMMY;
    event.context_switch = 1;
    event.sample_id_all = 1;
    event.sample_type = PERF_SAMPLE_TIME;
    event.use_clockid = 1;
    event.clockid = CLOCK_MONOTONIC;
    // A full buffer drops the later records, so its size must cover several seconds.
    const std::size_t size = getpagesize() + (32 << 20);
    for (const int core : {0, static_cast<int>(std::thread::hardware_concurrency()) - 1}) {
      const auto file = static_cast<int>(syscall(SYS_perf_event_open, &event, -1, core, -1, 0));
      void* const buffer = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
      if (buffer != MAP_FAILED) {
        buffers_.push_back(static_cast<const perf_event_mmap_page*>(buffer));
      }
    }
  }

  /// Returns the times when another process has held the server's core, which is the first, or the
  /// load's, which is the last. A run that is too short to matter is left out.
  std::vector<Run> runs() const {
    constexpr std::chrono::microseconds shortest{200};
    std::vector<Run> runs;
    for (const perf_event_mmap_page* buffer : buffers_) {
      const std::vector<Switch> switches = switches_in(*buffer);
      for (std::size_t i = 1; i < switches.size(); ++i) {
        const Run run{switches[i - 1].time, switches[i].time};
        if (run.end - run.begin >= shortest && !takes_part(switches[i - 1].next_pid)) {
          runs.push_back(run);
        }
      }
    }
    return runs;
  }

 private:
  // This is the layout of PERF_RECORD_SWITCH_CPU_WIDE.
  struct Switch {
    perf_event_header header;
    std::uint32_t next_pid;
    std::uint32_t next_tid;
    Clock::time_point time;
  };

  static std::vector<Switch> switches_in(const perf_event_mmap_page& buffer) {
    std::span rest(reinterpret_cast<const char*>(&buffer) + buffer.data_offset,
                   __atomic_load_n(&buffer.data_head, __ATOMIC_ACQUIRE));
    std::vector<Switch> switches;
    for (Switch record{}; rest.size() >= sizeof record; rest = rest.subspan(record.header.size)) {
      std::memcpy(&record, rest.data(), sizeof record);
      if (record.header.type == PERF_RECORD_SWITCH_CPU_WIDE &&
          (record.header.misc & PERF_RECORD_MISC_SWITCH_OUT) != 0) {
        switches.push_back(record);
      }
    }
    return switches;
  }

  // The last three names are of the kernel's threads for the network and the disk, which work for
  // the server. PID 0 is an idle core. A process that has ended has no name, and takes no part.
  static bool takes_part(std::uint32_t pid) {
    constexpr std::array names{"quintet",   "flood_load", "nginx", "postgres",
                               "ksoftirqd", "kworker",    "jbd2"};
    std::string name;
    std::ifstream("/proc/" + std::to_string(pid) + "/comm") >> name;
    return pid == 0 ||
           std::ranges::any_of(names, [&](const char* each) { return name.starts_with(each); });
  }

  std::vector<const perf_event_mmap_page*> buffers_;
};

}  // namespace quintet::bench
