#include "auc/base/time_text.hpp"

#include <array>
#include <ctime>

#include <fmt/core.h>

namespace quintet::auc {
namespace {

// The program never sets a locale for times, so the names of days and months are the English ones.
[[gnu::format(strftime, 1, 0)]] std::string format_utc(const char* format, std::time_t time) {
  std::tm parts{};
  gmtime_r(&time, &parts);
  std::array<char, 64> text{};
  return {text.data(), std::strftime(text.data(), text.size(), format, &parts)};
}

}  // namespace

std::string time_text(std::int64_t unix_time) {
  return format_utc("%FT%TZ", unix_time);
}

std::string precise_time_text(std::chrono::system_clock::time_point time) {
  const auto milliseconds = time.time_since_epoch() / std::chrono::milliseconds(1);
  return fmt::format("{}.{:03}Z", format_utc("%FT%T", milliseconds / 1000), milliseconds % 1000);
}

std::string http_date(std::int64_t unix_time) {
  return format_utc("%a, %d %b %Y %T GMT", unix_time);
}

}  // namespace quintet::auc
