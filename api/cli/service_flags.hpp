// A subscriber's service profile and registrations, on the command line.
#pragma once

#include <boost/json/object.hpp>

#include "api/cli/command.hpp"

namespace quintet::cli {

std::vector<Flag> service_flags();
/// Adds those that were given to `fields`, as REST has them.
void copy_service(const Arguments& arguments, boost::json::object& fields);

/// With a line of text for each APN, filter criterion and registration.
boost::json::object in_lines(const boost::json::object& subscriber);

}  // namespace quintet::cli
