#pragma once

#include "api/cli/parser/command.hpp"

namespace quintet::cli {

/// Uses each key of a TOML file as the value of the flag with the same name, unless that flag is
/// already set. Throws UsageError for a key that is not in `flags`.
void read_config_file(const std::string& path, const std::vector<Flag>& flags,
                      Arguments& arguments);

}  // namespace quintet::cli
