#include "api/cli/output.hpp"
#include "api/cli/remote.hpp"
#include "api/cli/service_flags.hpp"
#include "api/cli/sim_flags.hpp"
#include "api/http/client.hpp"
#include "auc/text.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

std::vector<Flag> field_flags(bool keys_from_environment) {
  return std::vector{imsi_argument()} + sim_flags(keys_from_environment) +
         std::vector<Flag>{
             {"amf", "HEX", "8000 unless set"},
             {"sqn", "N", "The last SQN used"},
             {"enabled", "true|false", "Whether it gets vectors"},
             {"name", "TEXT", "A name for people"},
             {"msisdn", "DIGITS", "Its phone number"},
             {"iccid", "DIGITS", "The number printed on the card"},
             {"impi", "NAME", "Its IMS private identity"},
             {"impu", "URI", "An IMS public identity; may be repeated", Flag::repeated}} +
         service_flags();
}

json::object read_fields(const Arguments& arguments) {
  json::object fields = sim_fields(arguments);
  copy_texts(arguments, {"amf", "name", "msisdn", "iccid", "impi"}, fields);
  copy_numbers(arguments, {"sqn"}, fields);
  if (arguments.has("enabled")) {
    fields["enabled"] = arguments.is_on("enabled");
  }
  if (arguments.has("impu")) {
    std::vector<std::string> impu = arguments.list("impu");
    std::erase(impu, "");
    fields["impu"] = json::array(impu.begin(), impu.end());
  }
  copy_service(arguments, fields);
  return fields;
}

void print_subscriber(const Arguments& arguments, const json::object& subscriber) {
  report(arguments, subscriber, [&] { print_fields(in_lines(subscriber)); });
}

void show(const Arguments& arguments) {
  print_subscriber(arguments, call(arguments, "GET", subscriber_path(arguments)));
}

// Not with PUT, which would replace a subscriber that exists.
void add(const Arguments& arguments) {
  const std::string path = subscriber_path(arguments);
  require_keys(arguments);
  json::object fields = read_fields(arguments);
  fields["imsi"] = arguments.text("imsi");
  try {
    call(arguments, "POST", "/v1/subscribers", json::object{{"subscribers", json::array{fields}}});
  } catch (const Refused& fault) {
    constexpr std::string_view item = "subscribers[0].";  // which the user never typed
    std::string_view message = fault.what();
    message.remove_prefix(message.starts_with("subscribers[") ? item.size() : 0);
    throw std::runtime_error(std::string(auc::trim(message)));
  }
  print_subscriber(arguments, call(arguments, "GET", path));
}

void set(const Arguments& arguments) {
  json::object fields = read_fields(arguments);
  // Only when asked, or a variable left over from `add` would change another subscriber's keys.
  for (const char* key : {"k", "opc", "op"}) {
    if (const auto value = variable_for(key); value && arguments.is_on("keys-from-env")) {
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

void list(const Arguments& arguments) {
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

void remove(const Arguments& arguments) {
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
  return {
      .name = "subscriber",
      .summary = "Add, show, change and remove subscribers",
      .examples = adding + "\n" + listing,
      .subcommands = {{"add", "Add a subscriber", adding, field_flags(true) + remote_flags(), add},
                      {"show", "Show a subscriber, but never its keys",
                       "  quintet subscriber show 001010000000042 --json", one, show},
                      {"list", "List subscribers", listing, paging + remote_flags(), list},
                      {"set", "Change some of a subscriber's fields",
                       "  quintet subscriber set 001010000000042 --enabled false\n"
                       "  quintet subscriber set 001010000000042 --sqn 0x20 --force",
                       field_flags(false) + editing + remote_flags(), set},
                      {"remove", "Remove a subscriber, with its keys and its counter",
                       "  quintet subscriber remove 001010000000042", one, remove}}};
}

}  // namespace quintet::cli
