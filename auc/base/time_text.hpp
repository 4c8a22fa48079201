// Writes times in UTC.
#pragma once

#include <chrono>
#include <string>

namespace quintet::auc {

/// Returns a time as RFC 3339 has it, such as 2026-03-01T12:00:00Z.
std::string time_text(std::int64_t unix_time);

/// The same, with milliseconds.
std::string precise_time_text(std::chrono::system_clock::time_point time);

/// Returns a time as HTTP's Date header has it (RFC 9110 5.6.7).
std::string http_date(std::int64_t unix_time);

}  // namespace quintet::auc
