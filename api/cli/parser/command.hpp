// Describes commands and flags as plain data, so that only command_line.cpp depends on CLI11.
//
// A command throws UsageError for exit status 2, and any other exception for 1.
#pragma once

#include <functional>
#include <vector>

#include "api/cli/parser/arguments.hpp"

namespace quintet::cli {

/// A command throws this to exit with status 1 after it has printed the reason itself.
struct Failed : std::exception {};

struct Flag {
  enum Kind {
    single,
    toggle,
    repeated,
    positional,
    optional_positional,
    secret,  ///< Also accepts --<name>-file FILE, because other users can see a command line.
  };

  bool is_positional() const { return kind == positional || kind == optional_positional; }
  std::string help_with_fallback() const {
    return fallback.empty() ? help : help + " [" + fallback + "]";
  }

  std::string name;   ///< The name without its leading dashes.
  std::string value;  ///< The placeholder for the value in the help, such as FILE.
  std::string help;
  Kind kind = single;
  std::string fallback;
  bool from_environment = false;  ///< Whether the variable QUINTET_<NAME> can set it too.
};

struct Command {
  std::string name;
  std::string summary;
  std::string examples;
  std::vector<Flag> flags;
  std::function<void(const Arguments&)> run;
  std::vector<Command> subcommands;
};

inline std::vector<Flag> operator+(std::vector<Flag> left, const std::vector<Flag>& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

}  // namespace quintet::cli
