// A subscriber's service profile and registrations, on the command line.
#pragma once

#include <boost/json/object.hpp>

namespace quintet::cli {

// Each of these turns a flag's value into REST's form of it, or throws std::invalid_argument.
boost::json::value parse_ambr(std::string_view text);
boost::json::value parse_apn(std::string_view text);
boost::json::value parse_ifc(std::string_view text);

/// With a line of text for each APN, filter criterion and registration.
boost::json::object in_lines(const boost::json::object& subscriber);

}  // namespace quintet::cli
