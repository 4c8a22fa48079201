#include "storage/sim_files/formats/open5gs.hpp"

#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "storage/json/service_json.hpp"
#include "storage/sim_files/foreign_values.hpp"

namespace quintet::sims::open5gs {
namespace {

namespace json = boost::json;
using Member = simdjson::simdjson_result<storage::Json>;

// These are Open5GS's values for pre_emption_capability and pre_emption_vulnerability.
constexpr unsigned disabled = 1;
constexpr unsigned enabled = 2;
// Open5GS gives the unit of a rate as a power of 1000, from 0 for bit/s to 4 for Tbit/s.
constexpr std::uint64_t highest_unit = 4;

// Reads a plain number, or one in a MongoDB type wrapper such as {"$numberInt": "1"}.
std::optional<std::uint64_t> number_in(Member member) {
  if (simdjson::dom::object typed; member.get(typed) == simdjson::SUCCESS && typed.size() == 1) {
    member = Member(typed.begin().value());
  }
  std::string_view digits;
  double value = 0;
  if (member.get(digits) == simdjson::SUCCESS) {
    return auc::parse_number(digits.substr(0, digits.find(".0")));
  }
  const bool is_number = member.get(value) == simdjson::SUCCESS && value >= 0 && value < 1e18;
  return is_number ? std::optional(static_cast<std::uint64_t>(value)) : std::nullopt;
}

json::value rate_in(Member rate) {
  std::uint64_t bits = number_in(rate["value"]).value_or(0);
  for (auto unit = std::min(number_in(rate["unit"]).value_or(0), highest_unit + 1); unit > 0;
       --unit) {
    bits = std::min(bits, auc::Ambr::most) * 1000;
  }
  // Before Open5GS 2.2, a rate was a plain number, in units of 1,024 bits a second.
  bits += std::min(number_in(rate).value_or(0), auc::Ambr::most) * 1024;
  return std::min(bits, auc::Ambr::most);
}

json::value ambr_in(Member ambr) {
  json::object rates{{"uplink", rate_in(ambr["uplink"])}, {"downlink", rate_in(ambr["downlink"])}};
  return rates["uplink"] == 0 && rates["downlink"] == 0 ? json::value() : rates;
}

std::vector<storage::Json> items_in(Member list) {
  std::vector<storage::Json> items;
  if (simdjson::dom::array array; list.get(array) == simdjson::SUCCESS) {
    for (const storage::Json item : array) {
      items.push_back(item);
    }
  }
  return items;
}

// Copies the QCI and the ARP of a session or of a rule.
void copy_qos(storage::Json from, json::object& to) {
  const auto copy = [&](const char* name, const char* path, auto convert) {
    if (const std::optional<std::uint64_t> number = number_in(from.at_pointer(path))) {
      to[name] = convert(*number);
    }
  };
  // Before Open5GS 2.2 the QCI had this name, and the values were Diameter's, where 0 is enabled.
  const bool is_old = from.at_pointer("/qos/qci").error() == simdjson::SUCCESS;
  const auto is_enabled = [&](std::uint64_t number) { return number == (is_old ? 0 : enabled); };
  copy("qci", "/qos/qci", std::identity());
  copy("qci", "/qos/index", std::identity());
  copy("priority", "/qos/arp/priority_level", std::identity());
  copy("may_preempt", "/qos/arp/pre_emption_capability", is_enabled);
  copy("preemptable", "/qos/arp/pre_emption_vulnerability", is_enabled);
}

std::string_view text_in(Member member) {
  std::string_view text;
  return member.get(text) == simdjson::SUCCESS ? auc::trim(text) : "";
}

// Open5GS numbers these from 1.
template <class Enum>
std::string_view name_in(std::uint64_t number) {
  return number >= 1 && number <= auc::names<Enum>.size() ? auc::names<Enum>.at(number - 1)
                                                          : "unknown";
}

// Open5GS's web UI lets a rule have a rate in one direction only, which then counts for both.
json::value rule_rate_in(Member rates) {
  const json::value uplink = rate_in(rates["uplink"]);
  const json::value downlink = rate_in(rates["downlink"]);
  if (uplink == 0 && downlink == 0) {
    return {};
  }
  return json::object{{"uplink", uplink == 0 ? downlink : uplink},
                      {"downlink", downlink == 0 ? uplink : downlink}};
}

json::object pcc_rule_in(storage::Json rule) {
  json::array flows;
  for (const storage::Json flow : items_in(rule["flow"])) {
    flows.push_back(json::object{
        {"direction", name_in<auc::FlowDirection>(number_in(flow["direction"]).value_or(3))},
        {"description", text_in(flow["description"])}});
  }
  json::object fields{{"qci", auc::PccRule().qci},
                      {"mbr", rule_rate_in(rule["qos"]["mbr"])},
                      {"gbr", rule_rate_in(rule["qos"]["gbr"])},
                      {"flows", flows}};
  copy_qos(rule, fields);
  return fields;
}

// Open5GS's PCRF refuses a call unless it has a rule for its bearer: QCI 1 for voice, 2 for video.
const std::vector<auc::PccRule>& call_rules() {
  static const auto rules = [] {
    std::vector<auc::PccRule> all;
    for (const auto& [qci, bits] : {std::pair{1U, 128'000U}, {2U, 1'000'000U}}) {
      all.push_back({qci, 2, true, false, auc::Ambr{bits, bits}, auc::Ambr{bits, bits}});
    }
    return all;
  }();
  return rules;
}

json::object pcc_rule_for(const auc::PccRule& rule);

// Returns what `pcc_rule_in` makes of those rules once they have been exported.
const json::array& call_rules_as_read() {
  static const auto rules = [] {
    simdjson::dom::parser parser;
    json::array all;
    for (const auc::PccRule& rule : call_rules()) {
      all.push_back(pcc_rule_in(parser.parse(serialize(pcc_rule_for(rule))).value()));
    }
    return all;
  }();
  return rules;
}

// Open5GS reads an SD as a number in hex, so it may lack its leading zeros.
json::value sd_in(storage::Json slice) {
  const std::string digits = auc::bare_hex(text_in(slice["sd"]));
  return digits.empty() ? json::value()
                        : json::value(fmt::format("{:0>6}", auc::lower_case(digits)));
}

json::object apn_in(storage::Json slice, storage::Json session, bool is_pdn) {
  json::object apn{{"ambr", ambr_in(session["ambr"])},
                   {"sst", number_in(slice["sst"]).value_or(auc::Snssai().sst)},
                   {"sd", sd_in(slice)}};
  for (const auto& [name, path] : {std::pair{"name", "/name"},
                                   {"name", "/apn"},
                                   {"ipv4", "/ue/ipv4"},
                                   {"ipv4", "/ue/addr"},
                                   {"ipv6", "/ue/ipv6"},
                                   {"ipv6", "/ue/addr6"}}) {
    if (const std::string_view text = text_in(session.at_pointer(path)); !text.empty()) {
      apn[name] = text;
    }
  }
  if (const std::optional<std::uint64_t> type = number_in(session["type"])) {
    apn["type"] = name_in<auc::PdnType>(*type + (is_pdn ? 1 : 0));
  }
  copy_qos(session, apn);
  json::array routes;
  for (const char* family : {"ipv4_framed_routes", "ipv6_framed_routes"}) {
    for (const storage::Json route : items_in(session[family])) {
      routes.emplace_back(text_in(Member(storage::Json(route))));
    }
  }
  apn["framed_routes"] = std::move(routes);
  json::array& rules = apn["pcc_rules"].emplace_array();
  std::ranges::transform(items_in(session["pcc_rule"]), std::back_inserter(rules), pcc_rule_in);
  if (rules.size() == call_rules().size() && rules == call_rules_as_read()) {
    rules.clear();  // An export has added them, and will again.
  }
  return apn;
}

json::object rate_for(std::uint64_t bits) {
  std::uint64_t unit = 0;
  for (; unit < highest_unit && (bits % 1000 == 0 || bits > INT32_MAX); ++unit) {
    bits /= 1000;
  }
  return {{"value", bits}, {"unit", unit}};
}

json::object ambr_for(const auc::Ambr& ambr) {
  return {{"downlink", rate_for(ambr.downlink)}, {"uplink", rate_for(ambr.uplink)}};
}

// `owner` is an APN or a rule.
json::object qos_for(const auto& owner) {
  const json::object arp{{"priority_level", owner.priority},
                         {"pre_emption_capability", owner.may_preempt ? enabled : disabled},
                         {"pre_emption_vulnerability", owner.preemptable ? enabled : disabled}};
  return {{"index", owner.qci}, {"arp", arp}};
}

json::object pcc_rule_for(const auc::PccRule& rule) {
  json::object qos = qos_for(rule);
  for (const auto& [rate, name] : {std::pair{rule.mbr, "mbr"}, {rule.gbr, "gbr"}}) {
    if (rate) {
      qos[name] = ambr_for(*rate);
    }
  }
  json::array flows;
  for (const auc::Flow& flow : rule.flows) {
    flows.push_back(json::object{{"direction", static_cast<unsigned>(flow.direction) + 1},
                                 {"description", flow.description}});
  }
  return {{"qos", qos}, {"flow", flows}};
}

json::object session_for(auc::Apn apn, bool is_for_pcrf) {
  if (auc::equal_ignoring_case(apn.name, "ims") && apn.pcc_rules.empty()) {
    apn.pcc_rules = call_rules();
    // With any other priority, the PCRF refuses the P-CSCF's request for signalling.
    apn.priority = is_for_pcrf ? 1 : apn.priority;
  }
  json::array rules;
  std::ranges::transform(apn.pcc_rules, std::back_inserter(rules), pcc_rule_for);
  json::object session{{"name", apn.name},
                       {"type", static_cast<unsigned>(apn.type) + 1},
                       {"qos", qos_for(apn)},
                       {"ambr", ambr_for(apn.ambr)},
                       {"pcc_rule", rules}};
  for (const std::string& route : apn.framed_routes) {
    json::value& routes =
        session[auc::is_ipv6_route(route) ? "ipv6_framed_routes" : "ipv4_framed_routes"];
    (routes.is_null() ? routes.emplace_array() : routes.get_array()).emplace_back(route);
  }
  json::object addresses;
  if (apn.ipv4) {
    addresses["ipv4"] = storage::address_text(*apn.ipv4);
  }
  if (apn.ipv6) {
    addresses["ipv6"] = storage::address_text(*apn.ipv6);
  }
  if (!addresses.empty()) {
    session["ue"] = addresses;
  }
  return session;
}

}  // namespace

std::string ambr_from(storage::Json ambr) {
  return serialize(ambr_in(Member(storage::Json(ambr))));
}

bool is_read(std::string_view path) {
  constexpr auto ends = auc::name_list(
      "uplink", "downlink", "uplink.value", "uplink.unit", "downlink.value", "downlink.unit",
      "slice.sst", "slice.sd", "slice.default_indicator", "session.name", "pdn.apn", "session.type",
      "pdn.type", "qos.index", "qos.qci", "arp.priority_level", "arp.pre_emption_capability",
      "arp.pre_emption_vulnerability", "ue.ipv4", "ue.ipv6", "ue.addr", "ue.addr6",
      "_framed_routes", "flow.direction", "flow.description");
  return std::ranges::any_of(ends, [&](std::string_view end) { return path.ends_with(end); });
}

std::string apns_from(storage::Json list, bool is_pdn) {
  // Our default slice is the first.
  std::vector<storage::Json> ordered = items_in(Member(storage::Json(list)));
  std::stable_partition(ordered.begin(), ordered.end(), [](storage::Json slice) {
    bool is_default = false;
    return slice["default_indicator"].get(is_default) == simdjson::SUCCESS && is_default;
  });
  json::array apns;
  for (const storage::Json slice : ordered) {
    for (const storage::Json session : is_pdn ? std::vector{slice} : items_in(slice["session"])) {
      // Of two with the same name, Open5GS too uses only the first.
      add_new_apn(apns, apn_in(slice, session, is_pdn));
    }
  }
  return apns.empty() ? "" : serialize(apns);
}

json::object members_for(const auc::ServiceProfile& service, bool is_for_pcrf) {
  json::array slices;
  // Open5GS needs a slice even for a subscriber with no APN.
  for (const auc::Snssai& snssai :
       service.apns().empty() ? std::vector<auc::Snssai>(1) : service.slices()) {
    json::object slice{{"sst", snssai.sst}, {"default_indicator", slices.empty()}};
    if (snssai.sd) {
      slice["sd"] = auc::to_hex(*snssai.sd);
    }
    json::array& sessions = slice["session"].emplace_array();
    for (const auc::Apn& apn : service.apns()) {
      if (apn.slice == snssai) {
        sessions.push_back(session_for(apn, is_for_pcrf));
      }
    }
    slices.push_back(std::move(slice));
  }
  return {{"ambr", ambr_for(service.ambr())}, {"slice", slices}};
}

}  // namespace quintet::sims::open5gs
