#include "api/server/process.hpp"

#include <algorithm>
#include <csignal>

#include <sys/resource.h>
#include <sys/stat.h>

namespace quintet::server {
namespace {

sigset_t stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  return signals;
}

rlimit descriptor_limit() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  return limit;
}

}  // namespace

void prepare_process() {
  umask(077);
  // A write that fails must be an error, not the end of the process.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  const sigset_t signals = stop_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);

  rlimit limit = descriptor_limit();
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

void wait_for_stop() {
  const sigset_t signals = stop_signals();
  int signal = 0;
  sigwait(&signals, &signal);
}

std::size_t connection_allowance(unsigned threads) {
  // RocksDB keeps at most 64 files open, some connections are still closing, and a loop has three.
  const std::size_t reserve = 128 + 3 * std::size_t{threads};
  const std::size_t limit = descriptor_limit().rlim_cur;
  return limit - std::min(reserve, limit * 3 / 4);
}

}  // namespace quintet::server
