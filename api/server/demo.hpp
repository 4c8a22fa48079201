#pragma once

#include <filesystem>

#include "auc/store/store.hpp"

namespace quintet::server {

/// Adds those of the demo subscribers that are absent, and waits for that. Throws if it fails.
void add_demo_subscribers(auc::Store& store);

/// A shell command that fetches a vector for the first of them. It reads the token from its file,
/// so that the token is in no log.
std::string demo_command(const std::string& url, const std::filesystem::path& token_file);

}  // namespace quintet::server
