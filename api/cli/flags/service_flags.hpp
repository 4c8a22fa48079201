// Parses and formats a subscriber's service profile and registrations for the command line.
#pragma once

#include <boost/json/object.hpp>

namespace quintet::cli {

// Each of these turns a flag's value into REST's form of it, or throws std::invalid_argument.
boost::json::value parse_ambr(std::string_view text);
boost::json::value parse_apn(std::string_view text);
boost::json::value parse_ifc(std::string_view text);

/// Returns the subscriber with one text field for each APN, filter criterion and registration, so
/// that each is printed on its own line.
boost::json::object flatten_for_display(const boost::json::object& subscriber);

}  // namespace quintet::cli
