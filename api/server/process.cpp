#include "api/server/process.hpp"

#include <algorithm>
#include <csignal>
#include <fstream>

#include <fcntl.h>
#include <grp.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "auc/base/heap.hpp"

namespace quintet::server {
namespace {

sigset_t awaited_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGHUP);
  return signals;
}

rlimit descriptor_limit() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  return limit;
}

// Grows the kernel's table of file descriptors in advance. Once a process has several threads,
// Linux blocks any call that grows the table for 10 ms or more.
void grow_descriptor_table(rlim_t size) {
  if (const int last = fcntl(STDERR_FILENO, F_DUPFD, static_cast<int>(size - 1)); last >= 0) {
    close(last);
  }
}

}  // namespace

void forbid_core_dumps() {
  const rlimit none{0, 0};
  setrlimit(RLIMIT_CORE, &none);
  // RLIMIT_CORE does not apply when dumps are piped to a handler (core(5)), so this also excludes
  // all memory from a dump.
  std::ofstream("/proc/self/coredump_filter") << 0;
}

void prepare_process() {
  umask(077);
  // A write that fails must be an error, not the end of the process.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  const sigset_t signals = awaited_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);

  rlimit limit = descriptor_limit();
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
  grow_descriptor_table(std::min<rlim_t>(limit.rlim_cur, 16'384));
  auc::keep_freed_memory();
}

void wait_for_stop(const std::function<void()>& on_hangup) {
  const sigset_t signals = awaited_signals();
  auc::return_freed_memory();  // Loading the store has freed megabytes.
  sd_notify(0, "READY=1");
  for (int signal = 0; sigwait(&signals, &signal) == 0 && signal == SIGHUP;) {
    on_hangup();
  }
  sd_notify(0, "STOPPING=1");
}

void become_owner_of(const std::filesystem::path& directory) {
  struct stat status {};
  if (geteuid() == 0 && stat(directory.c_str(), &status) == 0 && status.st_uid != 0 &&
      (setgroups(0, nullptr) != 0 || setgid(status.st_gid) != 0 || setuid(status.st_uid) != 0)) {
    throw std::system_error(errno, std::generic_category(),
                            "cannot act as the owner of " + directory.string());
  }
}

std::size_t connection_allowance(unsigned threads) {
  // RocksDB keeps at most 64 files open, some connections are on spare places or closing, and each
  // event loop uses four descriptors.
  const std::size_t reserve = 192 + 4 * std::size_t{threads};
  const std::size_t limit = descriptor_limit().rlim_cur;
  return limit - std::min(reserve, limit * 3 / 4);
}

}  // namespace quintet::server
