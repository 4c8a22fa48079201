// Generates the flags for a subscriber's fields from the table in auc/subscriber/fields.hpp.
#pragma once

#include <boost/json/object.hpp>

#include "api/cli/parser/command.hpp"
#include "auc/subscriber/subscriber.hpp"

namespace quintet::cli {

enum class FieldSet {
  card,     ///< What is on a SIM: its keys, its algorithm and how it checks SQN.
  profile,  ///< What a named profile has.
  all,
};

std::vector<Flag> field_flags(FieldSet set, bool keys_from_environment);

/// Returns the flags that were given, as the fields of a subscriber in a REST request.
boost::json::object read_field_flags(const Arguments& arguments, FieldSet set);

/// Throws UsageError unless the keys were given.
void require_keys(const Arguments& arguments);

/// Builds credentials for a command that works without a server, and validates them by the same
/// rules as the server. Throws UsageError.
auc::Credentials read_credentials(const Arguments& arguments);

}  // namespace quintet::cli
