#include "auc/base/log.hpp"

#include <spdlog/spdlog.h>

namespace quintet::log {

void write_formatted(Level level, fmt::string_view message, fmt::format_args args) {
  constexpr std::array levels{spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                              spdlog::level::err};
  const spdlog::level::level_enum as_spdlog = levels.at(static_cast<std::size_t>(level));
  if (spdlog::should_log(as_spdlog)) {
    const std::string text = fmt::vformat(message, args);
    spdlog::default_logger_raw()->log(as_spdlog, spdlog::string_view_t(text));
  }
}

}  // namespace quintet::log
