#include "api/log/log.hpp"

#include <boost/json/object.hpp>
#include <boost/json/serialize.hpp>
#include <simdjson.h>
#include <spdlog/async.h>
#include <spdlog/sinks/base_sink.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include "auc/base/text.hpp"
#include "auc/base/throttle.hpp"
#include "auc/base/time_text.hpp"

namespace quintet::log {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t max_waiting_lines = 8192;
constexpr std::size_t max_message_bytes = 2000;

struct Output {
  Format format = Format::text;
  std::shared_ptr<spdlog::logger> lines;
};

Output& output() {
  static Output instance;
  return instance;
}

void emit(std::string_view line) {
  output().lines->log(spdlog::level::info, spdlog::string_view_t(line));
}

// Truncates a message, and makes it valid UTF-8 with no control characters.
std::string one_line(std::string_view message) {
  std::string line = auc::printable(message.substr(0, max_message_bytes));
  if (!simdjson::validate_utf8(line)) {
    std::ranges::replace_if(
        line, [](char c) { return (c & 0x80) != 0; }, '?');
  }
  return line;
}

void write_line(std::string_view level, std::string_view message, boost::json::object more = {}) {
  const std::string time = auc::precise_time_text(std::chrono::system_clock::now());
  if (output().format == Format::text) {
    return emit(fmt::format("{} {}: {}", time, level, one_line(message)));
  }
  boost::json::object line{{"time", time}, {"level", level}, {"message", one_line(message)}};
  line.insert(more.begin(), more.end());
  emit(serialize(line));
}

// Each level has its own rate limit, so that a flood of warnings cannot hide an error.
class RateLimitedSink final : public spdlog::sinks::base_sink<std::mutex> {
 private:
  struct LevelLimit {
    auc::Throttle throttle{100, 200ms};
    std::size_t dropped = 0;
  };

  void sink_it_(
      const spdlog::details::log_msg& message) override {  // NOLINT(readability-identifier-naming)
    LevelLimit& limit = limits_.at(message.level);
    if (!limit.throttle.allows()) {
      ++limit.dropped;
      return;
    }
    const auto level = spdlog::level::to_string_view(message.level);
    const std::size_t dropped = std::exchange(limit.dropped, 0);
    write_line(
        {level.data(), level.size()},
        fmt::format(
            "{}{}", message.payload,
            dropped > 0 ? fmt::format(" (and {} lines before this were left out)", dropped) : ""));
  }
  void flush_() override {}  // NOLINT(readability-identifier-naming)

  std::array<LevelLimit, spdlog::level::n_levels> limits_;
};

}  // namespace

Logging::Logging(Level level, Format format) {
  spdlog::init_thread_pool(max_waiting_lines, 1);
  output() = {format, spdlog::create_async_nb<spdlog::sinks::stderr_sink_mt>("lines")};
  output().lines->set_pattern("%v");
  spdlog::set_default_logger(
      std::make_shared<spdlog::logger>("quintet", std::make_shared<RateLimitedSink>()));
  spdlog::default_logger()->set_level(spdlog::level::from_str(std::string(auc::name_of(level))));
}

Logging::~Logging() {
  spdlog::shutdown();
}

void AuditLog::write(const auc::Requester& who, std::string_view action, std::string_view words) {
  const std::string& client = who.caller->client.name;
  write_line("audit", fmt::format("client {} {} [{} from {}]", client, words, action, who.address),
             {{"client", client}, {"address", who.address}, {"action", action}});
}

void command(std::string_view text) {
  if (output().format == Format::json) {
    info("{}", text);
  } else if (spdlog::should_log(spdlog::level::info)) {
    emit(fmt::format("\n{}\n", one_line(text)));
  }
}

}  // namespace quintet::log
