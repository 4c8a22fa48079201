#include "api/cli/commands/commands.hpp"
#include "api/cli/flags/field_flags.hpp"
#include "api/cli/flags/service_flags.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/remote.hpp"
#include "api/http_client/client.hpp"
#include "auc/base/text.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

std::vector<Flag> subscriber_flags(bool keys_from_environment) {
  return std::vector{imsi_argument()} + field_flags(FieldSet::all, keys_from_environment);
}

void print_subscriber(const Arguments& arguments, const json::object& subscriber) {
  report(arguments, subscriber, [&] { print_fields(flatten_for_display(subscriber)); });
}

void show_subscriber(const Arguments& arguments) {
  print_subscriber(arguments, call(arguments, "GET", subscriber_path(arguments)));
}

// This uses POST, because PUT would replace an existing subscriber.
void add_subscriber(const Arguments& arguments) {
  const std::string path = subscriber_path(arguments);
  require_keys(arguments);
  json::object fields = read_field_flags(arguments, FieldSet::all);
  fields["imsi"] = arguments.text("imsi");
  try {
    call(arguments, "POST", "/v1/subscribers", json::object{{"subscribers", json::array{fields}}});
  } catch (const Refused& fault) {
    // An error about a field starts with its position in the list. That is removed, because the
    // user typed no list.
    constexpr std::string_view place = "subscribers[0]";
    const std::string_view detail = fault.what();
    if (!fault.field().starts_with(place)) {
      throw;
    }
    throw std::runtime_error(std::string(auc::trim(detail.substr(place.size() + 1))));
  }
  print_subscriber(arguments, call(arguments, "GET", path));
}

void set_subscriber(const Arguments& arguments) {
  json::object fields = read_field_flags(arguments, FieldSet::all);
  // Keys come from the environment only with --keys-from-env. Otherwise a variable left over from
  // `quintet subscriber add` would change another subscriber's keys.
  for (const char* key : {"k", "opc", "op"}) {
    if (const auto value = variable_value(key); value && arguments.is_on("keys-from-env")) {
      fields.emplace(key, *value);
    }
  }
  const std::string target =
      subscriber_path(arguments) + (arguments.is_on("force") ? "?force=true" : "");
  if (fields.empty()) {
    throw UsageError("nothing to change; `quintet subscriber set --help` lists the fields");
  }
  print_subscriber(arguments, call(arguments, "PATCH", target, fields));
}

void list_subscribers(const Arguments& arguments) {
  const json::object page =
      call(arguments, "GET",
           fmt::format("/v1/subscribers?limit={}&after={}&q={}", arguments.number("limit"),
                       http::percent_encode(arguments.text("after")),
                       http::percent_encode(arguments.text("search"))));
  report(arguments, page, [&] {
    print_table(page.at("subscribers").as_array(), {"imsi", "enabled", "sqn", "msisdn", "name"});
    if (const json::string* const next = page.at("next").if_string()) {
      fmt::print(stderr, "There are more: add --after {}\n", printable(next->subview()));
    }
  });
}

void remove_subscriber(const Arguments& arguments) {
  call(arguments, "DELETE", subscriber_path(arguments));
  const std::string imsi = arguments.text("imsi");
  report(arguments, {{"removed", imsi}}, [&] { fmt::print("Removed {}\n", imsi); });
}

}  // namespace

Command subscriber_command() {
  const std::vector<Flag> one = std::vector{imsi_argument()} + remote_flags();
  const std::vector<Flag> editing{
      {"force", "", "Allow a lower --sqn, which repeats SQNs", Flag::toggle},
      {"keys-from-env", "", "Take QUINTET_K, QUINTET_OPC and QUINTET_OP", Flag::toggle}};
  const std::vector<Flag> paging{
      {"search", "TEXT", "Part of an IMSI, name, MSISDN, ICCID or stored IMS identity"},
      {"limit", "N", "How many", Flag::single, "1000"},
      {"after", "IMSI", "Start after this one"}};
  const std::string adding =
      "  quintet subscriber add 001010000000042 --k-file k.hex --opc-file opc.hex --name Alice";
  const std::string listing = "  quintet subscriber list --search alice";
  return {.name = "subscriber",
          .summary = "Add, show, change and remove subscribers",
          .examples = adding + "\n" + listing,
          .subcommands = {
              {"add", "Add a subscriber", adding, subscriber_flags(true) + remote_flags(),
               add_subscriber},
              {"show", "Show a subscriber, but never its keys",
               "  quintet subscriber show 001010000000042 --json", one, show_subscriber},
              {"list", "List subscribers", listing, paging + remote_flags(), list_subscribers},
              {"set", "Change some of a subscriber's fields",
               "  quintet subscriber set 001010000000042 --enabled false\n"
               "  quintet subscriber set 001010000000042 --sqn 0x20 --force",
               subscriber_flags(false) + editing + remote_flags(), set_subscriber},
              {"remove", "Remove a subscriber, with its keys and its counter",
               "  quintet subscriber remove 001010000000042", one, remove_subscriber}}};
}

}  // namespace quintet::cli
