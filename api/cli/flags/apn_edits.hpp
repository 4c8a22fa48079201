// The flags that change one APN of a subscriber or of a profile, and keep the others.
#pragma once

#include <vector>

#include <boost/json.hpp>

#include "api/cli/parser/arguments.hpp"
#include "api/cli/parser/command.hpp"

namespace quintet::cli {

std::vector<Flag> apn_edit_flags();

/// Throws UsageError if such a flag comes together with --apn.
bool has_apn_edits(const Arguments& arguments);

/// Applies --set-apn and --remove-apn.
boost::json::array edit_apns(const Arguments& arguments, boost::json::array apns);

/// --apn replaces the whole list, which is easily taken for a change of one APN. So this names the
/// APNs that it has removed.
void note_removed_apns(const Arguments& arguments, const boost::json::array& before,
                       boost::json::array after);

}  // namespace quintet::cli
