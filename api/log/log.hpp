// Sends the log to stderr. Other modules write to it through auc/base/log.hpp.
#pragma once

#include <string_view>

#include "auc/base/log.hpp"
#include "auc/history/audit.hpp"

namespace quintet::log {

enum class Format { text, json };

/// While this lives, a thread of its own writes the log, so that a slow reader holds up no request.
/// A message is always one line. Past a rate, messages are counted and not written.
class Logging {
 public:
  Logging(Level level, Format format);
  Logging(const Logging&) = delete;
  Logging& operator=(const Logging&) = delete;
  ~Logging();
};

/// Writes the audit lines into the log, at any level and any rate.
class AuditLog final : public auc::AuditLog {
 public:
  void write(const auc::Requester& who, std::string_view action, std::string_view words) override;
};

/// In a text log it has its line to itself, for copying.
void command(std::string_view text);

}  // namespace quintet::log

template <>
inline constexpr auto quintet::auc::names<quintet::log::Level> = name_list("debug", "info",
                                                                           "warning", "error");
template <>
inline constexpr auto quintet::auc::names<quintet::log::Format> = name_list("text", "json");
