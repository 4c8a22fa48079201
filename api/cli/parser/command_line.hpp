#pragma once

#include "api/cli/parser/command.hpp"

namespace quintet::cli {

/// Runs the command that `words` name, or prints help. A flag's value comes from the first of: the
/// command line, the environment, the file of --config, its fallback.
void run(const Command& root, std::vector<std::string> words);

}  // namespace quintet::cli
