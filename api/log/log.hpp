// Sends the log to stderr. Other modules write to it through auc/base/log.hpp.
#pragma once

#include <string_view>

#include "auc/base/log.hpp"
#include "auc/history/audit.hpp"

namespace quintet::log {

enum class Format { text, json };

/// While this object exists, a separate thread writes the log, so that a slow reader of stderr
/// delays no request. A message is always one line. Messages over a rate limit are counted and not
/// written.
class Logging {
 public:
  Logging(Level level, Format format);
  Logging(const Logging&) = delete;
  Logging& operator=(const Logging&) = delete;
  ~Logging();
};

/// Writes audit lines into the log. Neither the log level nor the rate limit applies to them.
class AuditLog final : public auc::AuditLog {
 public:
  void write(const auc::Requester& who, std::string_view action, std::string_view words) override;
};

/// Logs a shell command. In a text log it gets a line to itself, so that it is easy to copy.
void command(std::string_view text);

}  // namespace quintet::log

template <>
inline constexpr auto quintet::auc::names<quintet::log::Level> = name_list("debug", "info",
                                                                           "warning", "error");
template <>
inline constexpr auto quintet::auc::names<quintet::log::Format> = name_list("text", "json");
