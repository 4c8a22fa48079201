// The process's own settings: signals, limits, memory and permissions.
#pragma once

#include <filesystem>
#include <functional>

namespace quintet::server {

/// One would hold keys.
void forbid_core_dumps();

/// Call before any thread starts, since each inherits the signal mask.
void prepare_process();

/// Calls `on_hangup` for each SIGHUP, and returns on SIGTERM or SIGINT. It tells systemd, if that
/// is listening, that the server is ready, and then that it is stopping.
void wait_for_stop(const std::function<void()>& on_hangup);

/// If this is root's process and `directory` is another user's, becomes that user. What it then
/// makes there, the server can read.
void become_owner_of(const std::filesystem::path& directory);

/// How many connections leave enough descriptors for the store and for `threads` event loops.
std::size_t connection_allowance(unsigned threads);

}  // namespace quintet::server
