// A command as data. Only command_line.cpp knows the library that parses it.
//
// A command throws UsageError for exit status 2, and any other exception for 1.
#pragma once

#include <functional>
#include <vector>

#include "api/cli/parser/arguments.hpp"

namespace quintet::cli {

/// Exit status 1, from a command that has printed why.
struct Failed : std::exception {};

struct Flag {
  enum Kind {
    single,
    toggle,
    repeated,
    positional,
    optional_positional,
    secret,  ///< also --<name>-file FILE, because other users can see a command line
  };

  bool is_positional() const { return kind == positional || kind == optional_positional; }
  std::string help_with_fallback() const {
    return fallback.empty() ? help : help + " [" + fallback + "]";
  }

  std::string name;   ///< without the dashes
  std::string value;  ///< what help calls its value
  std::string help;
  Kind kind = single;
  std::string fallback;
  bool from_environment = false;  ///< also QUINTET_<NAME>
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
