#include "api/cli/commands/bulk_edit.hpp"
#include "api/cli/commands/commands.hpp"
#include "api/cli/flags/apn_edits.hpp"
#include "api/cli/flags/field_flags.hpp"
#include "api/cli/flags/service_flags.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/remote.hpp"
#include "api/http_client/client.hpp"
#include "auc/base/text.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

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
  note_removed_apns(arguments, before, after.at("apns").as_array());
  return after;
}

void show_subscriber(const Arguments& arguments) {
  print_subscriber(arguments, call(arguments, "GET", subscriber_path(arguments)));
}

// This uses POST, because PUT would replace an existing subscriber.
void add_subscriber(const Arguments& arguments) {
  const std::string path = subscriber_path(arguments);
  if (!arguments.has("password") || arguments.has("k")) {
    require_keys(arguments);
  }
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
  const bool edits_one_apn = has_apn_edits(arguments);
  if (fields.empty() && !edits_one_apn) {
    throw UsageError("nothing to change; `quintet subscriber set --help` lists the fields");
  }
  if (is_for_many(arguments)) {
    if (edits_one_apn) {
      throw UsageError(
          "--set-apn and --remove-apn are for one subscriber or a profile; for many, "
          "give them a profile, and use `quintet profile set`");
    }
    return edit_many(arguments, fields);
  }
  const std::string target = subscriber_path(arguments) + force_query(arguments);
  const json::object edited = edits_one_apn || arguments.has("apn")
                                  ? patch_apns(arguments, fields)
                                  : call(arguments, "PATCH", target, fields);
  print_subscriber(arguments, edited);
  print_warnings(edited);
  if (arguments.has("sqn")) {
    note_if_counter_is_higher(edited, arguments.number("sqn"));
  }
}

json::value where_registered(const json::object& registrations, bool in_detail) {
  std::vector<std::string> places;
  for (const json::key_value_pair& node : registrations) {
    const auto text = [&](const char* name) { return node.value().at(name).as_string().c_str(); };
    if (node.value().at("registered") == true) {
      places.push_back(
          in_detail ? fmt::format("{} {} since {}", node.key_c_str(), text("name"), text("since"))
                    : node.key_c_str());
    }
  }
  return places.empty() ? json::value() : json::value(auc::join(places, ", "));
}

void list_subscribers(const Arguments& arguments) {
  std::string target = fmt::format("/v1/subscribers?limit={}", arguments.number("limit"));
  for (const auto& [flag, parameter] : {std::pair{"after", "after"},
                                        {"search", "q"},
                                        {"imsi-prefix", "imsi_prefix"},
                                        {"profile", "profile"}}) {
    if (arguments.has(flag)) {
      target += fmt::format("&{}={}", parameter, http::percent_encode(arguments.text(flag)));
    }
  }
  const json::object page =
      call(arguments, "GET", target + (arguments.is_on("registered") ? "&registered=true" : ""));
  report(arguments, page, [&] {
    json::array rows = page.at("subscribers").as_array();
    for (json::value& row : rows) {
      const json::value where =
          where_registered(row.at("registrations").as_object(), arguments.is_on("registered"));
      row.as_object()["registered"] = where;
    }
    print_table(rows, {"imsi", "enabled", "sqn", "msisdn", "name", "profile", "registered"});
    if (const json::string* const next = page.at("next").if_string()) {
      fmt::print(stderr, "There are more: add --after {}\n", printable(next->subview()));
    }
  });
}

void detach_subscriber(const Arguments& arguments) {
  call(arguments, "POST", subscriber_path(arguments) + "/detach");
  const std::string imsi = arguments.text("imsi");
  report(arguments, {{"detached", imsi}}, [&] { fmt::print("Detached {}\n", imsi); });
}

void remove_subscriber(const Arguments& arguments) {
  if (is_for_many(arguments)) {
    return remove_many(arguments);
  }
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
  const std::vector<Flag> editing =
      apn_edit_flags() +
      std::vector<Flag>{
          {"keys-from-env", "", "Take QUINTET_K, QUINTET_OPC and QUINTET_OP", Flag::toggle}};
  const std::vector<Flag> paging{
      {"search", "TEXT", "Part of an IMSI, name, MSISDN, ICCID or IMS identity"},
      {"imsi-prefix", "DIGITS", "Only the IMSIs that start so"},
      {"profile", "NAME", "Only those with this profile"},
      {"registered", "", "Only those that are registered, with where and since when", Flag::toggle},
      {"limit", "N", "How many", Flag::single, "1000"},
      {"after", "IMSI", "Start after this one"}};
  const std::string adding =
      "  quintet subscriber add 001010000000042 --k-file k.hex --opc-file opc.hex --name Alice";
  const std::string listing = "  quintet subscriber list --search alice";
  return {
      .name = "subscriber",
      .summary = "Add, show, change and remove subscribers",
      .examples = adding + "\n" + listing,
      .subcommands = {
          {"add", "Add a subscriber", adding,
           std::vector{imsi_argument()} + field_flags(FieldSet::all, true) + force + remote_flags(),
           add_subscriber},
          {"show", "Show a subscriber, but never its keys",
           "  quintet subscriber show 001010000000042 --json", one, show_subscriber},
          {"list", "List subscribers", listing, paging + remote_flags(), list_subscribers},
          {"set", "Change some fields of a subscriber, or of many",
           "  quintet subscriber set 001010000000042 --enabled false\n"
           "  quintet subscriber set 001010000000042 --set-apn internet,qci=8\n"
           "  quintet subscriber set --imsi-prefix 0010100 --profile students\n"
           "  quintet subscriber set 001010000000042 --sqn 0x20 --force",
           one_or_many_flags() + field_flags(FieldSet::all, false) + editing + force +
               remote_flags(),
           set_subscriber},
          {"detach", "End its registrations, so that its phone attaches again",
           "  quintet subscriber detach 001010000000042", one, detach_subscriber},
          {"remove", "Remove a subscriber and its keys, or many",
           "  quintet subscriber remove 001010000000042\n"
           "  quintet subscriber remove --imsi-prefix 0010100",
           one_or_many_flags() +
               std::vector<Flag>{{"yes", "", "Do not ask before removing many", Flag::toggle}} +
               remote_flags(),
           remove_subscriber}}};
}

}  // namespace quintet::cli
