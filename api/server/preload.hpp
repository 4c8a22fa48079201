// Reads files of subscribers before any request is served.
#pragma once

#include "auc/services/services.hpp"

namespace quintet::server {

/// Imports the files as `quintet import --update` would, and then adds the rules. Throws on
/// failure.
void preload(auc::Services& services, const std::string& admin_token,
             const std::vector<std::string>& files, const std::vector<auc::Rule>& rules);

/// Returns the subscribers of a file in any format that an import takes. Throws on failure.
std::vector<auc::Subscriber> read_subscribers(const std::string& file);

}  // namespace quintet::server
