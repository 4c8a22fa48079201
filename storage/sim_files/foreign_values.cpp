#include "storage/sim_files/foreign_values.hpp"

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <fmt/format.h>

#include "auc/base/base64.hpp"
#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"

namespace quintet::sims {
namespace {

using JsonValue = boost::json::value;

JsonValue number_or_text(std::string_view text) {
  const std::optional<std::uint64_t> number = auc::parse_number(without_fraction(text));
  return number ? JsonValue(*number) : JsonValue(text);
}

// Reads a number of bits a second, or a rate such as "100 Mbps" (TS 29.571 5.5.2).
JsonValue bit_rate(std::string_view text) {
  const std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
  double bits = 0;
  if (std::from_chars(text.data(), text.data() + end, bits).ec != std::errc()) {
    return boost::json::string(text);
  }
  for (const std::string_view unit : {"bps", "kbps", "mbps", "gbps", "tbps"}) {
    if (end == text.size() || auc::equal_ignoring_case(auc::trim(text.substr(end)), unit)) {
      return static_cast<std::uint64_t>(std::min<double>(bits, auc::Ambr::most));
    }
    bits *= 1000;
  }
  return boost::json::string(text);
}

// An SD of six characters is hex, and any other is a number. FFFFFF means none (TS 23.003 28.4.2).
JsonValue slice_differentiator(std::string_view text) {
  const bool is_bare_hex = text.size() == 6 && !text.starts_with("0x");
  const std::optional<std::uint64_t> number =
      auc::parse_number(is_bare_hex ? "0x" + std::string(text) : std::string(text));
  if (!number) {
    return boost::json::string(text);
  }
  return *number == 0xffffff ? JsonValue() : JsonValue(fmt::format("{:06x}", *number));
}

JsonValue pdn_type(std::string_view text) {
  const std::string name = normalised_name(text);
  return boost::json::string(name == "ipv4oripv6" ? "ipv4v6" : name);
}

// The numbers are those of TS 29.272 7.3.62, where 3 stands for IPv4 or IPv6.
JsonValue numbered_pdn_type(std::string_view text) {
  constexpr auto types = auc::name_list("ipv4", "ipv6", "ipv4v6", "ipv4v6");
  const std::uint64_t number = auc::parse_number(text).value_or(types.size());
  return boost::json::string(number < types.size() ? types.at(number) : text);
}

JsonValue address_unless_zero(std::string_view text) {
  return text.find_first_not_of("0.:") == std::string::npos ? JsonValue() : JsonValue(text);
}

JsonValue preemption(std::string_view text) {
  return parse_flag(text).value_or(!auc::starts_with_ignoring_case(text, "not"));
}

JsonValue plain_text(std::string_view text) {
  return boost::json::string(text);
}

struct ApnValue {
  std::string_view field;
  std::string_view names;  // They are normalised, and have a space on each side.
  JsonValue (*convert)(std::string_view text);
};

constexpr auto apn_values = std::to_array<ApnValue>({
    {"name", " name apn dnn accesspointname ", plain_text},
    {"type", " type pdntype pdusessiontypesdefaultsessiontype ", pdn_type},
    {"type", " ipversion ", numbered_pdn_type},
    {"qci", " qci 5gqosprofile5qi ", number_or_text},
    {"priority", " prioritylevel arppriority 5gqosprofilearpprioritylevel ", number_or_text},
    {"may_preempt", " preempcap arppreemptioncapability 5gqosprofilearppreemptcap ", preemption},
    {"preemptable", " preempvul arppreemptionvulnerability 5gqosprofilearppreemptvuln ",
     preemption},
    {"uplink", " aggregateambrul apnambrul sessionambruplink apnaggregatemaxbitrateul ", bit_rate},
    {"downlink", " aggregateambrdl apnambrdl sessionambrdownlink apnaggregatemaxbitratedl ",
     bit_rate},
    {"ipv4", " ipv4addr pdnipv4 staticipaddressipv4addr ", address_unless_zero},
    {"ipv6", " pdnipv6 staticipaddressipv6addr ", address_unless_zero},
    {"sst", " sst slicesst nssaisst singlenssaisst ", number_or_text},
    {"sd", " sd slicesd nssaisd singlenssaisd ", slice_differentiator},
});

// A rate of 0 stands for none in these programs.
void set_rate(JsonValue& ambr, std::string_view direction, const JsonValue& rate) {
  if (rate == 0) {
    return;
  }
  if (ambr.is_null()) {
    ambr = {{"uplink", auc::Ambr().uplink}, {"downlink", auc::Ambr().downlink}};
  }
  ambr.as_object()[direction] = rate;
}

// The SQN of TS 29.505 is an object, which a table has as JSON in a cell.
void convert_sqn(RowBuilder& row) {
  boost::system::error_code error;
  const JsonValue value = boost::json::parse(row.text(Field::sqn), error);
  const JsonValue* const sqn = value.find_pointer("/sqn", error);
  if (sqn == nullptr || !sqn->is_string()) {
    return;
  }
  if (const JsonValue* const bits = value.find_pointer("/indLength", error)) {
    row.put(Field::ind_bits, serialize(*bits));
  }
  row.put(Field::sqn, sqn->get_string());
  row.set_sqn_radix(Radix::hex);
}

void convert_apn_names(RowBuilder& row) {
  std::string names(row.text(Field::apns));
  std::ranges::replace_if(
      names, [](char c) { return c == '|' || c == ',' || c == ';'; }, ' ');
  ApnList list;
  for (const std::string& name : auc::split(names, ' ')) {
    list.set("name", name);
    list.set("sst", row.text(Field::sst));
    list.set("sd", row.text(Field::sd));
    list.end_apn();
  }
  row.put(Field::apns, list.text());
}

// Names the bits of Access-Restriction-Data (TS 29.272 7.3.31). A number with other bits stays.
void convert_restrictions(RowBuilder& row, std::uint64_t bits) {
  std::vector<std::string_view> names;
  for (std::size_t bit = 0; bit < auc::names<auc::Access>.size(); ++bit) {
    if ((bits >> bit & 1) != 0) {
      names.push_back(auc::names<auc::Access>[bit]);
    }
  }
  if (bits >> auc::names<auc::Access>.size() == 0) {
    row.put(Field::access_restrictions, auc::join(names, " "));
  }
}

}  // namespace

void convert_foreign_values(RowBuilder& row) {
  for (const Field field : {Field::k, Field::opc, Field::op}) {
    if (const std::string_view key = row.text(field); is_base64_key(key)) {
      row.put(field, auc::to_hex(auc::bytes_of(auc::parse_base64(key).value_or("?"))));
    }
  }
  if (row.text(Field::sqn).starts_with('{')) {
    convert_sqn(row);
  }
  if (const std::string_view apns = row.text(Field::apns);
      !apns.empty() && apns != "null" && apns.find_first_of("[{") == std::string::npos) {
    convert_apn_names(row);
  }
  if ((row.has(Field::ambr_ul) || row.has(Field::ambr_dl)) && !row.has(Field::ambr)) {
    JsonValue ambr;
    set_rate(ambr, "uplink", row.has(Field::ambr_ul) ? bit_rate(row.text(Field::ambr_ul)) : 0);
    set_rate(ambr, "downlink", row.has(Field::ambr_dl) ? bit_rate(row.text(Field::ambr_dl)) : 0);
    row.put(Field::ambr, ambr.is_null() ? "" : serialize(ambr));
  }
  if (const auto bits = auc::parse_number(row.text(Field::access_restrictions))) {
    convert_restrictions(row, *bits);
  }
  if (const auto mode = auc::parse_number(row.text(Field::network_access_mode))) {
    using enum auc::NetworkAccessMode;
    // The numbers are those of TS 29.272 7.3.21.
    row.put(Field::network_access_mode, name_of(*mode == 2 ? only_packet : packet_and_circuit));
  }
}

void add_new_apn(boost::json::array& apns, boost::json::object apn, bool is_first) {
  const auto is_same = [&](JsonValue& other) {
    return std::ranges::all_of(auc::name_list("name", "sst", "sd"), [&](std::string_view key) {
      const JsonValue ours = apn[key];
      return other.get_object()[key] == ours;
    });
  };
  if (apns.size() <= auc::ServiceProfile::max_apns && std::ranges::none_of(apns, is_same)) {
    apns.insert(is_first ? apns.begin() : apns.end(), std::move(apn));
  }
}

bool ApnList::set(std::string_view name, std::string_view text) {
  const std::string word = ' ' + normalised_name(name) + ' ';
  if (word == " default ") {
    is_default_ = parse_flag(text) == true;
    return true;
  }
  const auto* const value = std::ranges::find_if(
      apn_values, [&](const ApnValue& each) { return each.names.find(word) != std::string::npos; });
  if (value == apn_values.end() || text.empty()) {
    return value != apn_values.end();
  }
  if (value->convert == bit_rate) {
    set_rate(current_["ambr"], value->field, bit_rate(text));
    return true;
  }
  return current_.emplace(value->field, value->convert(text)).second;
}

void ApnList::end_apn() {
  boost::json::object apn = std::exchange(current_, {});
  const bool is_default = std::exchange(is_default_, false);
  if (!apn.contains("name")) {
    return;
  }
  if (apn["name"] == "ims") {
    apn.emplace("qci", 5);  // GSMA IR.92 asks for it, as in the built-in profile.
  }
  apn.emplace("sst", auc::Snssai().sst);
  add_new_apn(apns_, std::move(apn), is_default);
}

std::string ApnList::text() const {
  return apns_.empty() ? "" : serialize(apns_);
}

}  // namespace quintet::sims
