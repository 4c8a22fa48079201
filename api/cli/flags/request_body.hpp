// From flags to the fields of a request's JSON body.
#pragma once

#include <boost/json/value.hpp>

#include "api/cli/parser/arguments.hpp"

namespace quintet::cli {

/// A body's fields from those of these flags that were given: --ind-bits becomes ind_bits.
void copy_texts(const Arguments& from, std::initializer_list<const char*> flags,
                boost::json::object& to);
void copy_numbers(const Arguments& from, std::initializer_list<const char*> flags,
                  boost::json::object& to);

/// The values of a flag that may be repeated, or hold several with commas between.
boost::json::array split_list(const Arguments& arguments, const std::string& flag);

}  // namespace quintet::cli
