#pragma once

#include "auc/names.hpp"

namespace quintet::server {

enum class LogLevel { debug, info, warning, error };

/// While this lives, a thread of its own writes the log to stderr, so that a slow reader of the log
/// holds up no request. When too many lines wait, the oldest are dropped.
class Logging {
 public:
  explicit Logging(LogLevel level);
  Logging(const Logging&) = delete;
  Logging& operator=(const Logging&) = delete;
  ~Logging();
};

}  // namespace quintet::server

template <>
inline constexpr auto quintet::auc::names<quintet::server::LogLevel> = name_list("debug", "info",
                                                                                 "warning",
                                                                                 "error");
