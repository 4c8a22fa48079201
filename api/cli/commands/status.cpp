#include <cmath>
#include <thread>

#include "api/cli/commands/commands.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/remote.hpp"
#include "auc/base/clock.hpp"

namespace quintet::cli {
namespace {

void show_status(const Arguments& arguments) {
  if (arguments.has("ready")) {
    return report(arguments, call(arguments, "GET", "/readyz"), [] { fmt::print("Ready\n"); });
  }
  const boost::json::object before = call(arguments, "GET", "/v1/status");
  const auc::Clock::time_point start = auc::Clock::now();
  std::this_thread::sleep_for(std::chrono::seconds(1));
  boost::json::object status = call(arguments, "GET", "/v1/status");
  const std::chrono::duration<double> elapsed = auc::Clock::now() - start;
  for (const std::string name : {"vectors", "resyncs", "failures"}) {
    const double rise = status.at(name).to_number<double>() - before.at(name).to_number<double>();
    status[name + "_per_second"] = std::lround(std::max(rise, 0.0) / elapsed.count());
  }
  report(arguments, status, [&] { print_fields(status); });
  if (status.at("ready") != true) {
    throw Failed();
  }
}

}  // namespace

Command status_command() {
  return {"status", "Show a server's health, counts, rates and peers",
          "  quintet status\n  quintet status --ready",
          remote_flags() +
              std::vector<Flag>{{"ready", "", "Only check that it can serve, which needs no token",
                                 Flag::toggle}},
          show_status};
}

}  // namespace quintet::cli
