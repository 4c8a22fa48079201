// The process's own settings: signals, limits, memory and permissions.
#pragma once

#include <filesystem>
#include <functional>

namespace quintet::server {

/// Disables core dumps, because a dump would contain keys.
void forbid_core_dumps();

/// It must be called before any thread starts, because threads inherit the signal mask that it
/// sets.
void prepare_process();

/// Calls `on_hangup` for each SIGHUP, and returns on SIGTERM or SIGINT. It tells systemd, if that
/// is listening, that the server is ready, and then that it is stopping.
void wait_for_stop(const std::function<void()>& on_hangup);

/// If the process runs as root and another user owns `directory`, this switches to that user. The
/// server, which runs as that user, can then read the files that this process creates there.
void become_owner_of(const std::filesystem::path& directory);

/// Returns how many connections can be open while enough file descriptors remain for the store and
/// for `threads` event loops.
std::size_t connection_allowance(unsigned threads);

}  // namespace quintet::server
