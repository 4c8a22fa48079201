// The commands `rule` and `reset`.
#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include "api/cli/commands/commands.hpp"
#include "api/cli/flags/request_body.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/remote.hpp"
#include "auc/base/text.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

void add_rule(const Arguments& arguments) {
  json::object match;
  copy_texts(arguments, {"imsi-prefix", "client", "interface", "procedure"}, match);
  json::object rule{{"match", match}};
  copy_texts(arguments, {"action", "code", "rand"}, rule);
  copy_numbers(arguments, {"skip", "times", "result-code", "ms"}, rule);
  if (arguments.has("probability")) {
    json::error_code error;  // The server says what is wrong with anything but a number.
    const json::value number = json::parse(arguments.text("probability"), error);
    rule["probability"] = number.is_number() ? number : json::value(arguments.text("probability"));
  }
  if (arguments.has("experimental")) {
    rule["experimental"] = arguments.is_on("experimental");
  }
  const json::object added = call(arguments, "POST", "/v1/rules", rule);
  report(arguments, added, [&] { fmt::print("Added rule {}\n", serialize(added.at("id"))); });
}

void list_rules(const Arguments& arguments) {
  const json::object answer = call(arguments, "GET", "/v1/rules");
  report(arguments, answer, [&] {
    json::array rows;
    for (const json::value& rule : answer.at("rules").as_array()) {
      std::vector<std::string> settings;
      for (const json::key_value_pair& each : rule.as_object()) {
        if (each.key() != "id" && each.key() != "action" && each.key() != "hits" &&
            each.key() != "match") {
          settings.push_back(
              fmt::format("{}={}", std::string_view(each.key()), serialize(each.value())));
        }
      }
      json::object& row = rows.emplace_back(rule).as_object();
      row["match"] = serialize(rule.at("match"));
      row["settings"] = auc::join(settings, " ");
    }
    print_table(rows, {"id", "action", "hits", "match", "settings"});
  });
}

void remove_rules(const Arguments& arguments) {
  if (arguments.has("id") == arguments.is_on("all")) {
    throw UsageError("give either a rule's ID or --all");
  }
  const bool is_one = arguments.has("id");
  call(arguments, "DELETE",
       is_one ? fmt::format("/v1/rules/{}", arguments.number("id")) : "/v1/rules");
  report(
      arguments, {{"removed", is_one ? json::value(arguments.number("id")) : json::value("all")}},
      [&] { fmt::print("Removed {}\n", is_one ? "rule " + arguments.text("id") : "all rules"); });
}

}  // namespace

Command rule_command() {
  const std::vector<Flag> adding{
      {"action", "ACTION", "bad_mac, stale_sqn, bad_xres, fixed_rand, error, delay, drop or close",
       Flag::positional},
      {"imsi-prefix", "DIGITS", "Only for IMSIs that start so"},
      {"client", "NAME", "Only for this client"},
      {"interface", "NAME", "Only on rest, digest, s6a, cx, gsup or eap"},
      {"procedure", "NAME", "Only for this request, such as ULR"},
      {"skip", "N", "Pass over the first N requests"},
      {"times", "N", "Act on at most N requests"},
      {"probability", "FRACTION", "Act on this fraction of them"},
      {"code", "CODE", "For error: one of REST's codes, such as unavailable"},
      {"result-code", "N", "For error: the interface's own number"},
      {"experimental", "BOOL", "Whether Diameter sends that as an Experimental-Result"},
      {"ms", "N", "For delay: milliseconds"},
      {"rand", "HEX", "For fixed_rand"}};
  const std::vector<Flag> removing{{"id", "ID", "The rule", Flag::optional_positional},
                                   {"all", "", "Remove every rule", Flag::toggle}};
  const std::string example =
      "  quintet rule add bad_mac --interface s6a --times 1\n  quintet rule add delay --ms 2000 "
      "--probability 0.1";
  return {.name = "rule",
          .summary = "Make an emulator misbehave on purpose",
          .examples = example,
          .subcommands = {{"add", "Add a rule", example, adding + remote_flags(), add_rule},
                          {"list", "List the rules and their hits", "  quintet rule list",
                           remote_flags(), list_rules},
                          {"remove", "Remove a rule, or all", "  quintet rule remove 1",
                           removing + remote_flags(), remove_rules}}};
}

Command reset_command() {
  return {"reset", "Put a server with --store memory back as it was when it started",
          "  quintet reset", remote_flags(), [](const Arguments& arguments) {
            call(arguments, "POST", "/v1/reset");
            report(arguments, {{"reset", true}},
                   [] { fmt::print("The server is as it was when it started.\n"); });
          }};
}

}  // namespace quintet::cli
