#pragma once

#include <filesystem>

#include "auc/store/store.hpp"

namespace quintet::server {

/// Adds any demo subscribers that are missing, and blocks until they are stored. Throws on failure.
void add_demo_subscribers(auc::Store& store);

/// Returns a shell command that fetches a vector for the first demo subscriber. The command reads
/// the token from its file, so that the token appears in no log.
std::string demo_command(const std::string& url, const std::filesystem::path& token_file);

}  // namespace quintet::server
