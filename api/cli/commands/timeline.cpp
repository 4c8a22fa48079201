#include <thread>

#include <boost/json/serialize.hpp>

#include "api/cli/commands/commands.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/remote.hpp"
#include "api/http_client/client.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

void print_event(const json::object& event) {
  const auto text = [&](const char* name) {
    const json::value* const value = event.if_contains(name);
    return value != nullptr && value->is_string() ? printable(value->get_string().subview()) : "";
  };
  fmt::print("{}  {}  {}  {}", text("time"), text("imsi"), text("client"), text("summary"));
  for (const char* name : {"rand", "autn"}) {
    if (event.contains(name)) {
      fmt::print(" --{} {}", name, text(name));
    }
  }
  fmt::print("\n");
}

// Prints the newest events of all subscribers, and with --follow the later ones as they come.
void show_all_events(const Arguments& arguments) {
  const std::string path =
      fmt::format("/v1/timeline?client={}&imsi={}", http::percent_encode(arguments.text("client")),
                  http::percent_encode(arguments.text("imsi")));
  json::object page =
      call(arguments, "GET", fmt::format("{}&newest&limit={}", path, arguments.number("limit")));
  if (arguments.is_on("json") && !arguments.is_on("follow")) {
    return print_json(page);
  }
  for (const char* gap = "Older events are left out, or were dropped";;
       gap = "Some events were dropped here (--timeline-events)") {
    if (page.at("dropped") == true) {
      fmt::print(stderr, "{}\n", gap);
    }
    for (const json::value& event : page.at("events").as_array()) {
      if (arguments.is_on("json")) {
        fmt::print("{}\n", serialize(event));
      } else {
        print_event(event.as_object());
      }
    }
    if (std::fflush(stdout) != 0 || !arguments.is_on("follow")) {
      return;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(page.at("more") == true ? 0 : 200));
    page = call(arguments, "GET",
                path + "&after=" + http::percent_encode(page.at("next").as_string().subview()));
  }
}

void show_timeline(const Arguments& arguments) {
  if (arguments.is_on("all") || arguments.is_on("follow") || arguments.has("client")) {
    return show_all_events(arguments);
  }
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
      print_table(rows, {"time", "client", "summary", "rand", "autn"});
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
      {"all", "", "The events of all subscribers", Flag::toggle},
      {"follow", "", "The same, and then print events as they come", Flag::toggle},
      {"client", "NAME", "The same, but only this client's"},
      {"limit", "N", "How many events or IMSIs", Flag::single, "100"}};
  return {"timeline", "Show what has lately happened to a subscriber",
          "  quintet timeline 001010000000001\n  quintet timeline --follow", flags + remote_flags(),
          show_timeline};
}

}  // namespace quintet::cli
