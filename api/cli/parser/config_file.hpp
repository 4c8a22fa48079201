#pragma once

#include "api/cli/parser/command.hpp"

namespace quintet::cli {

/// Offers the keys of a TOML file as the flags of the same names. Throws UsageError for any other.
void read_config_file(const std::string& path, const std::vector<Flag>& flags,
                      Arguments& arguments);

}  // namespace quintet::cli
