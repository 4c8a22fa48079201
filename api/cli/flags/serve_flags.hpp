#pragma once

#include "api/cli/parser/command.hpp"

namespace quintet::cli {

/// The flags of `quintet serve`, which are also the keys of its configuration file.
std::vector<Flag> serve_flags();

}  // namespace quintet::cli
