// The command `profile`, for the settings that many subscribers share.
#include "api/cli/commands/commands.hpp"
#include "api/cli/flags/apn_edits.hpp"
#include "api/cli/flags/field_flags.hpp"
#include "api/cli/flags/service_flags.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/remote.hpp"
#include "api/http_client/client.hpp"
#include "storage/json/service_json.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

std::string profile_path(const Arguments& arguments) {
  return "/v1/profiles/" + http::percent_encode(arguments.text("name"));
}

void print_profile(const Arguments& arguments, const json::object& profile) {
  report(arguments, profile, [&] { print_fields(flatten_for_display(profile)); });
}

// A PUT would replace a profile that exists, and with it the service of all its subscribers.
void add_profile(const Arguments& arguments) {
  const json::object all = call(arguments, "GET", "/v1/profiles");
  for (const json::value& each : all.at("profiles").as_array()) {
    if (each.at("name").as_string() == arguments.text("name")) {
      throw std::runtime_error("that profile exists already; `quintet profile set` changes it");
    }
  }
  json::object fields = read_field_flags(arguments, FieldSet::profile);
  if (has_apn_edits(arguments)) {
    fields["apns"] =
        edit_apns(arguments, storage::to_json(auc::built_in_profile().apns).as_array());
  }
  print_profile(arguments, call(arguments, "PUT", profile_path(arguments), fields));
}

void set_profile(const Arguments& arguments) {
  json::object fields = read_field_flags(arguments, FieldSet::profile);
  if (fields.empty() && !has_apn_edits(arguments)) {
    throw UsageError("nothing to change; `quintet profile set --help` lists the fields");
  }
  const json::array before = call(arguments, "GET", profile_path(arguments)).at("apns").as_array();
  if (has_apn_edits(arguments)) {
    fields["apns"] = edit_apns(arguments, before);
  }
  const json::object edited = call(arguments, "PATCH", profile_path(arguments), fields);
  note_removed_apns(arguments, before, edited.at("apns").as_array());
  print_profile(arguments, edited);
}

void show_profile(const Arguments& arguments) {
  print_profile(arguments, call(arguments, "GET", profile_path(arguments)));
}

void list_profiles(const Arguments& arguments) {
  const json::object answer = call(arguments, "GET", "/v1/profiles");
  report(arguments, answer, [&] {
    json::array rows;
    for (const json::value& profile : answer.at("profiles").as_array()) {
      json::object row = flatten_for_display(profile.as_object());
      json::array& names = row["apns"].emplace_array();
      for (const json::value& apn : profile.at("apns").as_array()) {
        names.push_back(apn.at("name"));
      }
      row["ifc"] = profile.at("ifc").as_array().size();
      rows.push_back(std::move(row));
    }
    print_table(rows, {"name", "ambr", "apns", "ifc"});
  });
}

void remove_profile(const Arguments& arguments) {
  call(arguments, "DELETE", profile_path(arguments));
  const std::string name = arguments.text("name");
  report(arguments, {{"removed", name}}, [&] { fmt::print("Removed profile {}\n", name); });
}

}  // namespace

Command profile_command() {
  const std::vector<Flag> name{{"name", "NAME", "The profile", Flag::positional}};
  const std::vector<Flag> editing =
      name + field_flags(FieldSet::profile, false) + apn_edit_flags() + remote_flags();
  const std::string adding = "  quintet profile add students --ambr 10M/50M --apn internet,qci=8";
  const std::string setting = "  quintet profile set default --set-apn internet,type=ipv4";
  return {
      .name = "profile",
      .summary = "Manage the rates, APNs and application servers that subscribers share",
      .examples = adding + "\n" + setting,
      .subcommands = {
          {"add", "Add a profile", adding, editing, add_profile},
          {"show", "Show a profile", "  quintet profile show default", name + remote_flags(),
           show_profile},
          {"list", "List the profiles", "  quintet profile list", remote_flags(), list_profiles},
          {"set", "Change a profile, and so every subscriber that has it", setting, editing,
           set_profile},
          {"remove", "Remove a profile that no subscriber has", "  quintet profile remove students",
           name + remote_flags(), remove_profile}}};
}

}  // namespace quintet::cli
