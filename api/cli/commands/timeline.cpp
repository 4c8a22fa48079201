#include "api/cli/commands/commands.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/remote.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

void show_timeline(const Arguments& arguments) {
  const bool is_one = arguments.has("imsi");
  const std::string path = is_one ? subscriber_path(arguments) + "/timeline" : "/v1/unknown-imsis";
  const json::object answer =
      call(arguments, "GET", fmt::format("{}?limit={}", path, arguments.number("limit")));
  report(arguments, answer, [&] {
    json::array rows = answer.at(is_one ? "events" : "unknown").as_array();
    // The newest event is printed last, so that it is nearest to the prompt.
    std::reverse(rows.begin(), rows.end());
    const json::value* const since = answer.if_contains("complete_since");
    if (answer.contains("more")) {
      fmt::print(stderr, "There are older ones: raise --limit\n");
    } else if (since) {
      fmt::print("{} from before {} may have been dropped (--timeline-events).\n",
                 rows.empty() ? "None is kept. Events" : "Events",
                 printable(since->as_string().subview()));
    }
    if (rows.empty() && since) {
      return;
    }
    if (rows.empty()) {
      fmt::print("{}", is_one ? "No client has asked about it lately.\n"
                              : "No unknown IMSI has tried lately.\n");
    } else if (is_one) {
      print_table(rows, {"time", "client", "summary"});
    } else {
      print_table(rows, {"time", "client", "imsi", "count"});
    }
  });
}

}  // namespace

Command timeline_command() {
  const std::vector<Flag> flags{
      {"imsi", "IMSI", "The subscriber; without one, the unknown IMSIs that have tried",
       Flag::optional_positional},
      {"limit", "N", "How many events or IMSIs", Flag::single, "100"}};
  return {"timeline", "Show what has lately happened to a subscriber",
          "  quintet timeline 001010000000001\n  quintet timeline", flags + remote_flags(),
          show_timeline};
}

}  // namespace quintet::cli
