// What `subscriber set` and `subscriber remove` do with --imsi-prefix.
#pragma once

#include <vector>

#include <boost/json.hpp>

#include "api/cli/parser/arguments.hpp"
#include "api/cli/parser/command.hpp"

namespace quintet::cli {

/// Returns IMSI, --imsi-prefix and --dry-run.
std::vector<Flag> one_or_many_flags();

/// Throws UsageError unless exactly one of IMSI and --imsi-prefix is given.
bool is_for_many(const Arguments& arguments);

void edit_many(const Arguments& arguments, const boost::json::object& fields);

/// Asks first, unless --yes is given.
void remove_many(const Arguments& arguments);

}  // namespace quintet::cli
