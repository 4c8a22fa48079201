#include "api/server/logging.hpp"

#include <spdlog/async.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

namespace quintet::server {

Logging::Logging(LogLevel level) {
  constexpr std::size_t most_waiting_lines = 1024;
  spdlog::init_thread_pool(most_waiting_lines, 1);
  spdlog::set_default_logger(spdlog::create_async_nb<spdlog::sinks::stderr_sink_mt>("quintet"));
  spdlog::set_pattern("%Y-%m-%dT%H:%M:%S.%eZ %l: %v", spdlog::pattern_time_type::utc);
  spdlog::set_level(spdlog::level::from_str(std::string(auc::name_of(level))));
}

Logging::~Logging() {
  spdlog::shutdown();
}

}  // namespace quintet::server
