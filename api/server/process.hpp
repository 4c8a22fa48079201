// The process's own settings: signals, limits and permissions.
#pragma once

#include <cstddef>

namespace quintet::server {

/// Call before any thread starts, since each inherits the signal mask.
void prepare_process();

/// Returns on SIGTERM or SIGINT.
void wait_for_stop();

/// How many connections leave enough descriptors for the store and for `threads` event loops.
std::size_t connection_allowance(unsigned threads);

}  // namespace quintet::server
