// The manual page and the shell's completion, both made from the commands themselves.
#pragma once

#include "api/cli/parser/command.hpp"

namespace quintet::cli {

/// In roff.
std::string manual_page(const Command& root);
std::string bash_completion(const Command& root);

}  // namespace quintet::cli
