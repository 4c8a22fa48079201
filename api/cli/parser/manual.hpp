// Generates the manual page and the bash completion from the definitions of the commands.
#pragma once

#include "api/cli/parser/command.hpp"

namespace quintet::cli {

/// Returns the manual page in roff format.
std::string manual_page(const Command& root);
std::string bash_completion(const Command& root);

}  // namespace quintet::cli
