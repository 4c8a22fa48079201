#include "api/cli/flags/apn_edits.hpp"

#include "api/cli/flags/service_flags.hpp"
#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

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
    throw std::runtime_error(
        fmt::format("several slices have the APN {0}; say which, as in {0},sst=1,sd=000080",
                    auc::printable(name)));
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

}  // namespace

std::vector<Flag> apn_edit_flags() {
  return {
      {"set-apn", "NAME,KEY=VALUE", "Change or add one APN, and keep the others", Flag::repeated},
      {"remove-apn", "NAME", "Remove one APN", Flag::repeated}};
}

bool has_apn_edits(const Arguments& arguments) {
  const bool has_any = arguments.has("set-apn") || arguments.has("remove-apn");
  if (has_any && arguments.has("apn")) {
    throw UsageError("--apn replaces all APNs, so it cannot go with --set-apn or --remove-apn");
  }
  return has_any;
}

json::array edit_apns(const Arguments& arguments, json::array apns) {
  for (const std::string& text : arguments.list("remove-apn")) {
    auto* const found = find_one_apn(apns, read_one_apn(arguments, "remove-apn", text));
    if (found == apns.end()) {
      throw std::runtime_error(fmt::format("there is no APN {}", auc::quote(text)));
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

void note_removed_apns(const Arguments& arguments, const json::array& before, json::array after) {
  for (const json::value& apn : arguments.has("apn") ? before : json::array()) {
    if (const std::string_view name = apn.at("name").as_string().subview();
        find_apn(after, name) == after.end()) {
      fmt::print(stderr,
                 "Note: removed the APN {}, as --apn replaces them all; --set-apn changes one\n",
                 auc::printable(name));
    }
  }
}

}  // namespace quintet::cli
