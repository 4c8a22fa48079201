// The flags that say what is on a SIM: its keys, its algorithm and how it checks SQN.
#pragma once

#include <boost/json/object.hpp>

#include "api/cli/command.hpp"
#include "auc/subscriber.hpp"

namespace quintet::cli {

std::vector<Flag> sim_flags(bool keys_from_environment);

/// Those that were given, as a subscriber's fields in REST.
boost::json::object sim_fields(const Arguments& arguments);

/// Throws UsageError unless the keys were given.
void require_keys(const Arguments& arguments);

/// For a command with no server, by the server's own rules. Throws UsageError.
auc::Credentials read_credentials(const Arguments& arguments);

}  // namespace quintet::cli
