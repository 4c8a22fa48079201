// Copies the values of flags into the JSON body of a request.
#pragma once

#include <boost/json/value.hpp>

#include "api/cli/parser/arguments.hpp"

namespace quintet::cli {

/// Copies each of `flags` that was given into `to`. A flag such as --ind-bits becomes ind_bits.
void copy_texts(const Arguments& from, std::initializer_list<const char*> flags,
                boost::json::object& to);
void copy_numbers(const Arguments& from, std::initializer_list<const char*> flags,
                  boost::json::object& to);

/// Returns all values of a flag, which may be repeated or may hold a comma-separated list.
boost::json::array split_list(const Arguments& arguments, const std::string& flag);

}  // namespace quintet::cli
