// Writes to the log. api/log decides where the lines go, and how many of them.
//
// This hides spdlog, whose templates would add seconds to the build of every module that logs.
#pragma once

#include <fmt/core.h>

namespace quintet::log {

enum class Level { debug, info, warning, error };

void write_formatted(Level level, fmt::string_view message, fmt::format_args args);

template <class... Args>
void debug(fmt::format_string<Args...> message, Args&&... args) {
  write_formatted(Level::debug, message, fmt::make_format_args(args...));
}

template <class... Args>
void info(fmt::format_string<Args...> message, Args&&... args) {
  write_formatted(Level::info, message, fmt::make_format_args(args...));
}

template <class... Args>
void warn(fmt::format_string<Args...> message, Args&&... args) {
  write_formatted(Level::warning, message, fmt::make_format_args(args...));
}

template <class... Args>
void error(fmt::format_string<Args...> message, Args&&... args) {
  write_formatted(Level::error, message, fmt::make_format_args(args...));
}

}  // namespace quintet::log
