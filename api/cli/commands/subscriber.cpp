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

std::string force_query(const Arguments& arguments) {
  return arguments.is_on("force") ? "?force=true" : "";
}

void print_subscriber(const Arguments& arguments, const json::object& subscriber) {
  report(arguments, subscriber, [&] {
    json::object fields = flatten_for_display(subscriber);
    fields.erase("warnings");
    print_fields(fields);
  });
}

void note_if_counter_is_higher(const json::object& subscriber, std::uint64_t given) {
  if (const auto sqn = subscriber.at("sqn").to_number<std::uint64_t>(); sqn > given) {
    fmt::print(
        stderr,
        "Note: this IMSI has used SQNs up to {} with this K, so its counter goes on from there\n",
        sqn);
  }
}

auto find_apn(json::array& apns, std::string_view name) {
  return std::find_if(apns.begin(), apns.end(), [&](const json::value& apn) {
    return auc::equal_ignoring_case(apn.at("name").as_string().subview(), name);
  });
}

// Finds the APN that `settings` name. If several slices have that name, `sst` and `sd` choose.
auto find_one_apn(json::array& apns, const json::object& settings) {
  const std::string_view name = settings.at("name").as_string().subview();
  const auto has_name = [&](const json::value& apn) {
    return auc::equal_ignoring_case(apn.at("name").as_string().subview(), name);
  };
  if (std::ranges::count_if(apns, has_name) <= 1) {
    return find_apn(apns, name);
  }
  if (!settings.contains("sst") && !settings.contains("sd")) {
    throw std::runtime_error(fmt::format(
        "several slices have the APN {0}; say which, as in {0},sst=1,sd=000080", printable(name)));
  }
  const auto slice_of = [](json::object apn) {
    const json::value sd = apn["sd"].is_string() ? apn["sd"] : "";
    return std::pair(apn["sst"].is_null() ? 1 : apn["sst"],
                     auc::lower_case(sd.get_string().subview()));
  };
  return std::find_if(apns.begin(), apns.end(), [&](const json::value& apn) {
    return has_name(apn) && slice_of(apn.as_object()) == slice_of(settings);
  });
}

json::object read_one_apn(const Arguments& arguments, const char* flag, const std::string& text) {
  json::object settings =
      arguments.read(flag, [&](const auto& /*last*/) { return parse_apn(text); }).as_object();
  if (!settings["name"].is_string()) {
    arguments.reject(flag, "must start with the APN's name, as in internet,qci=8");
  }
  return settings;
}

// Applies --set-apn and --remove-apn.
json::array edit_apns(const Arguments& arguments, json::array apns) {
  for (const std::string& text : arguments.list("remove-apn")) {
    auto* const found = find_one_apn(apns, read_one_apn(arguments, "remove-apn", text));
    if (found == apns.end()) {
      throw std::runtime_error(fmt::format("the subscriber has no APN {}", auc::quote(text)));
    }
    apns.erase(found);
  }
  for (const std::string& text : arguments.list("set-apn")) {
    const json::object settings = read_one_apn(arguments, "set-apn", text);
    auto* const found = find_one_apn(apns, settings);
    json::object& apn =
        (found == apns.end() ? apns.emplace_back(json::object()) : *found).as_object();
    for (const json::key_value_pair& setting : settings) {
      apn[setting.key()] = setting.value() == "" ? json::value() : setting.value();
    }
  }
  return apns;
}

// --apn replaces the whole list, which is easily taken for a change of one APN.
json::object patch_apns(const Arguments& arguments, json::object fields) {
  json::array before;
  json::object after =
      fetch_and_patch(arguments, force_query(arguments), [&](const json::object& current) {
        before = current.at("apns").as_array();
        if (!arguments.has("apn")) {
          fields["apns"] = edit_apns(arguments, before);
        }
        return fields;
      });
  json::array& apns = after.at("apns").as_array();
  for (const json::value& apn : arguments.has("apn") ? before : json::array()) {
    if (const std::string_view name = apn.at("name").as_string().subview();
        find_apn(apns, name) == apns.end()) {
      fmt::print(stderr,
                 "Note: removed the APN {}, as --apn replaces them all; --set-apn changes one\n",
                 printable(name));
    }
  }
  return after;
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
    print_warnings(call(arguments, "POST", "/v1/subscribers" + force_query(arguments),
                        json::object{{"subscribers", json::array{fields}}}));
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
  const json::object added = call(arguments, "GET", path);
  print_subscriber(arguments, added);
  note_if_counter_is_higher(added, arguments.has("sqn") ? arguments.number("sqn") : 0);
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
  const std::string target = subscriber_path(arguments) + force_query(arguments);
  const bool edits_one_apn = arguments.has("set-apn") || arguments.has("remove-apn");
  if (edits_one_apn && arguments.has("apn")) {
    throw UsageError("--apn replaces all APNs, so it cannot go with --set-apn or --remove-apn");
  }
  if (fields.empty() && !edits_one_apn) {
    throw UsageError("nothing to change; `quintet subscriber set --help` lists the fields");
  }
  const json::object edited = edits_one_apn || arguments.has("apn")
                                  ? patch_apns(arguments, fields)
                                  : call(arguments, "PATCH", target, fields);
  print_subscriber(arguments, edited);
  print_warnings(edited);
  if (arguments.has("sqn")) {
    note_if_counter_is_higher(edited, arguments.number("sqn"));
  }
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
  const std::vector<Flag> force{
      {"force", "", "Allow an --sqn below one that the card has had, which repeats SQNs",
       Flag::toggle}};
  const std::vector<Flag> editing{
      {"set-apn", "NAME,KEY=VALUE", "Change or add one APN, and keep the others", Flag::repeated},
      {"remove-apn", "NAME", "Remove one APN", Flag::repeated},
      {"keys-from-env", "", "Take QUINTET_K, QUINTET_OPC and QUINTET_OP", Flag::toggle}};
  const std::vector<Flag> paging{
      {"search", "TEXT", "Part of an IMSI, name, MSISDN, ICCID or IMS identity"},
      {"limit", "N", "How many", Flag::single, "1000"},
      {"after", "IMSI", "Start after this one"}};
  const std::string adding =
      "  quintet subscriber add 001010000000042 --k-file k.hex --opc-file opc.hex --name Alice";
  const std::string listing = "  quintet subscriber list --search alice";
  return {.name = "subscriber",
          .summary = "Add, show, change and remove subscribers",
          .examples = adding + "\n" + listing,
          .subcommands = {
              {"add", "Add a subscriber", adding, subscriber_flags(true) + force + remote_flags(),
               add_subscriber},
              {"show", "Show a subscriber, but never its keys",
               "  quintet subscriber show 001010000000042 --json", one, show_subscriber},
              {"list", "List subscribers", listing, paging + remote_flags(), list_subscribers},
              {"set", "Change some of a subscriber's fields",
               "  quintet subscriber set 001010000000042 --enabled false\n"
               "  quintet subscriber set 001010000000042 --set-apn internet,qci=8\n"
               "  quintet subscriber set 001010000000042 --sqn 0x20 --force",
               subscriber_flags(false) + editing + force + remote_flags(), set_subscriber},
              {"remove", "Remove a subscriber and its keys",
               "  quintet subscriber remove 001010000000042", one, remove_subscriber}}};
}

}  // namespace quintet::cli
