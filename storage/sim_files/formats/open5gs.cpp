#include "storage/sim_files/formats/open5gs.hpp"

#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>

#include "auc/base/text.hpp"
#include "storage/json/service_json.hpp"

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
  // Before Open5GS 2.2, a rate was a plain number of kbit/s.
  return std::min(number_in(rate).value_or(0) * 1000 + bits, auc::Ambr::most);
}

json::value ambr_in(Member ambr) {
  json::object rates{{"uplink", rate_in(ambr["uplink"])}, {"downlink", rate_in(ambr["downlink"])}};
  return rates["uplink"] == 0 && rates["downlink"] == 0 ? json::value() : rates;
}

json::object apn_in(storage::Json session) {
  json::object apn{{"ambr", ambr_in(session["ambr"])}};
  for (const auto& [name, path] : {std::pair{"name", "/name"},
                                   {"ipv4", "/ue/ipv4"},
                                   {"ipv4", "/ue/addr"},
                                   {"ipv6", "/ue/ipv6"},
                                   {"ipv6", "/ue/addr6"}}) {
    if (std::string_view text;
        session.at_pointer(path).get(text) == simdjson::SUCCESS && !text.empty()) {
      apn[name] = text;
    }
  }
  const auto copy = [&](const char* name, const char* path, auto convert) {
    if (const std::optional<std::uint64_t> number = number_in(session.at_pointer(path))) {
      apn[name] = convert(*number);
    }
  };
  const auto is_enabled = [](std::uint64_t number) { return number == enabled; };
  copy("type", "/type", [](std::uint64_t number) {
    return number >= 1 && number <= 3 ? auc::names<auc::PdnType>.at(number - 1) : "unknown";
  });
  copy("qci", "/qos/index", std::identity());
  copy("priority", "/qos/arp/priority_level", std::identity());
  copy("may_preempt", "/qos/arp/pre_emption_capability", is_enabled);
  copy("preemptable", "/qos/arp/pre_emption_vulnerability", is_enabled);
  return apn;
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

json::object session_for(const auc::Apn& apn) {
  const json::object arp{{"priority_level", apn.priority},
                         {"pre_emption_capability", apn.may_preempt ? enabled : disabled},
                         {"pre_emption_vulnerability", apn.preemptable ? enabled : disabled}};
  json::object session{{"name", apn.name},
                       {"type", static_cast<unsigned>(apn.type) + 1},
                       {"qos", json::object{{"index", apn.qci}, {"arp", arp}}},
                       {"ambr", ambr_for(apn.ambr)},
                       {"pcc_rule", json::array()}};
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

std::string apns_from(storage::Json slices) {
  json::array apns;
  for (const storage::Json slice : items_in(Member(storage::Json(slices)))) {
    for (const storage::Json session : items_in(slice["session"])) {
      json::object apn = apn_in(session);
      // LTE has no slices, so if several slices have the same APN, only the first is kept.
      const auto is_same = [&](json::value& other) {
        return other.get_object()["name"] == apn["name"];
      };
      if (apns.size() <= auc::ServiceProfile::max_apns && std::ranges::none_of(apns, is_same)) {
        apns.push_back(std::move(apn));
      }
    }
  }
  return apns.empty() ? "" : serialize(apns);
}

json::object members_for(const auc::ServiceProfile& service) {
  json::array sessions;
  std::ranges::transform(service.apns(), std::back_inserter(sessions), session_for);
  json::array slices;
  slices.push_back(json::object{{"sst", 1}, {"default_indicator", true}, {"session", sessions}});
  return {{"ambr", ambr_for(service.ambr)}, {"slice", slices}};
}

}  // namespace quintet::sims::open5gs
