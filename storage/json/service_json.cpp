#include "storage/json/service_json.hpp"

#include <arpa/inet.h>
#include <boost/json/value.hpp>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"

namespace quintet::storage {
namespace {

namespace json = boost::json;
using auc::Ambr;
using auc::Apn;
using auc::Condition;
using auc::Ifc;

constexpr auto ambr_fields = auc::name_list("uplink", "downlink");
constexpr auto apn_fields =
    auc::name_list("name", "type", "qci", "priority", "may_preempt", "preemptable", "ambr", "ipv4",
                   "ipv6", "sst", "sd", "framed_routes", "pcc_rules");
constexpr auto pcc_rule_fields =
    auc::name_list("qci", "priority", "may_preempt", "preemptable", "mbr", "gbr", "flows");
constexpr auto flow_fields = auc::name_list("direction", "description");
constexpr auto ifc_fields = auc::name_list("priority", "server", "default_handling", "when");
constexpr auto condition_fields = auc::name_list("request_uri", "method", "header", "session_case",
                                                 "sdp_line", "content", "negated");

// Converts a list of objects. `read` is called with each item's fields and its index.
template <class T>
std::vector<T> read_items(ObjectReader& parent, std::string_view name, simdjson::dom::array items,
                          ObjectReader::Names known, T (*read)(ObjectReader&, std::size_t)) {
  std::vector<T> values;
  for (const Json item : items) {
    ObjectReader fields = parent.item(item, known, name, values.size());
    values.push_back(read(fields, values.size()));
  }
  return values;
}

template <std::size_t N>
std::optional<Bytes<N>> read_address(ObjectReader& fields, std::string_view name) {
  const std::optional<std::string_view> text = fields.text(name);
  Bytes<N> address{};
  if (text && !parse_address(std::string(*text), address)) {
    fields.reject(name, N == 4 ? "must be an address such as 10.45.0.2"
                               : "must be an address such as 2001:db8::2");
  }
  return text ? std::optional(address) : std::nullopt;
}

template <class T>
std::vector<T> read_list(ObjectReader& parent, std::string_view name, ObjectReader::Names known,
                         T (*read)(ObjectReader&, std::size_t)) {
  const std::optional<simdjson::dom::array> items = parent.list(name);
  return items ? read_items(parent, name, *items, known, read) : std::vector<T>();
}

// Returns a route in its usual form, or nothing. An address alone is the route to that host.
template <std::size_t N>
std::optional<std::string> parse_route(const std::string& text) {
  const std::size_t slash = text.find('/');
  const std::string length =
      slash == std::string::npos ? std::to_string(8 * N) : text.substr(slash + 1);
  Bytes<N> address{};
  if (!parse_address(text.substr(0, slash), address) || !auc::is_digits(length, 1, 3) ||
      auc::parse_number(length) > 8 * N) {
    return std::nullopt;
  }
  return fmt::format("{}/{}", address_text(address), *auc::parse_number(length));
}

std::vector<std::string> read_routes(ObjectReader& fields, std::string_view name) {
  std::vector<std::string> routes = fields.texts(name).value_or(std::vector<std::string>());
  for (std::string& route : routes) {
    const auto parsed = auc::is_ipv6_route(route) ? parse_route<16>(route) : parse_route<4>(route);
    if (!parsed) {
      fields.reject(name, "must list networks such as 10.1.0.0/24 or 2001:db8:1::/48");
    }
    route = parsed.value_or("");
  }
  return routes;
}

auc::Flow read_flow(ObjectReader& fields, std::size_t /*index*/) {
  fields.require({"description"});
  return {fields.choice<auc::FlowDirection>("direction").value_or(auc::Flow().direction),
          std::string(fields.text("description").value_or(""))};
}

auc::PccRule read_pcc_rule(ObjectReader& fields, std::size_t /*index*/) {
  fields.require({"qci"});
  const auc::PccRule defaults;
  return {.qci = fields.number("qci").value_or(defaults.qci),
          .priority = fields.number("priority").value_or(defaults.priority),
          .may_preempt = fields.flag("may_preempt").value_or(defaults.may_preempt),
          .preemptable = fields.flag("preemptable").value_or(defaults.preemptable),
          .mbr = read_ambr(fields, "mbr"),
          .gbr = read_ambr(fields, "gbr"),
          .flows = read_list(fields, "flows", flow_fields, read_flow)};
}

Apn read_apn(ObjectReader& fields, std::size_t /*index*/) {
  fields.require({"name"});
  const Apn defaults;
  return {.name = std::string(fields.text("name").value_or("")),
          .type = fields.choice<auc::PdnType>("type").value_or(defaults.type),
          .qci = fields.number("qci").value_or(defaults.qci),
          .priority = fields.number("priority").value_or(defaults.priority),
          .may_preempt = fields.flag("may_preempt").value_or(defaults.may_preempt),
          .preemptable = fields.flag("preemptable").value_or(defaults.preemptable),
          .ambr = read_ambr(fields, "ambr").value_or(defaults.ambr),
          .ipv4 = read_address<4>(fields, "ipv4"),
          .ipv6 = read_address<16>(fields, "ipv6"),
          .slice = read_snssai(fields),
          .framed_routes = read_routes(fields, "framed_routes"),
          .pcc_rules = read_list(fields, "pcc_rules", pcc_rule_fields, read_pcc_rule)};
}

Condition read_condition(ObjectReader& fields, std::size_t /*index*/) {
  Condition condition{.content = std::string(fields.text("content").value_or("")),
                      .negated = fields.flag("negated").value_or(false)};
  int kinds = 0;
  for (const std::string_view name : auc::names<Condition::Kind>) {
    if (const std::optional<std::string_view> value = fields.text(name)) {
      condition.kind = *auc::from_name<Condition::Kind>(name);
      condition.value = *value;
      ++kinds;
    }
  }
  if (kinds != 1) {
    fields.reject("", "must have one of request_uri, method, header, session_case and sdp_line");
  }
  return condition;
}

Ifc read_ifc(ObjectReader& fields, std::size_t index) {
  fields.require({"server"});
  Ifc ifc{.priority = fields.number("priority").value_or(index),
          .server = std::string(fields.text("server").value_or("")),
          .default_handling = fields.choice<auc::DefaultHandling>("default_handling")
                                  .value_or(auc::DefaultHandling::proceed)};
  if (const std::optional<simdjson::dom::array> lists = fields.list("when")) {
    for (const Json all : *lists) {
      if (!all.is_array()) {
        fields.reject("when", R"(must be a list of lists, such as [[{"method": "MESSAGE"}]])");
        break;
      }
      ifc.when.push_back(read_items(fields, fmt::format("when[{}]", ifc.when.size()),
                                    all.get_array().value_unsafe(), condition_fields,
                                    read_condition));
    }
  }
  return ifc;
}

json::value value_of(const Ambr& ambr) {
  return json::object{{"uplink", ambr.uplink}, {"downlink", ambr.downlink}};
}

template <class T>
json::value value_of(const std::vector<T>& items);

json::value value_of(const auc::Flow& flow) {
  return json::object{{"direction", name_of(flow.direction)}, {"description", flow.description}};
}

json::value value_of(const auc::PccRule& rule) {
  return json::object{{"qci", rule.qci},
                      {"priority", rule.priority},
                      {"may_preempt", rule.may_preempt},
                      {"preemptable", rule.preemptable},
                      {"mbr", rule.mbr ? value_of(*rule.mbr) : json::value()},
                      {"gbr", rule.gbr ? value_of(*rule.gbr) : json::value()},
                      {"flows", value_of(rule.flows)}};
}

json::value value_of(const Apn& apn) {
  json::object fields{
      {"name", apn.name},
      {"type", name_of(apn.type)},
      {"qci", apn.qci},
      {"priority", apn.priority},
      {"may_preempt", apn.may_preempt},
      {"preemptable", apn.preemptable},
      {"ambr", value_of(apn.ambr)},
      {"ipv4", apn.ipv4 ? json::value(address_text(*apn.ipv4)) : json::value()},
      {"ipv6", apn.ipv6 ? json::value(address_text(*apn.ipv6)) : json::value()},
      {"sst", apn.slice.sst},
      {"sd", apn.slice.sd ? json::value(auc::to_hex(*apn.slice.sd)) : json::value()},
      {"framed_routes", json::array(apn.framed_routes.begin(), apn.framed_routes.end())}};
  if (!apn.pcc_rules.empty()) {
    fields["pcc_rules"] = value_of(apn.pcc_rules);
  }
  return fields;
}

json::value value_of(const Condition& condition) {
  json::object object;
  object[auc::name_of(condition.kind)] = condition.value;
  if (!condition.content.empty()) {
    object["content"] = condition.content;
  }
  if (condition.negated) {
    object["negated"] = true;
  }
  return object;
}

json::value value_of(const Ifc& ifc);

template <class T>
json::value value_of(const std::vector<T>& items) {
  json::array array;
  for (const T& item : items) {
    array.push_back(value_of(item));
  }
  return array;
}

json::value value_of(const Ifc& ifc) {
  return json::object{{"priority", ifc.priority},
                      {"server", ifc.server},
                      {"default_handling", name_of(ifc.default_handling)},
                      {"when", value_of(ifc.when)}};
}

int family_of(std::size_t size) {
  return size == 4 ? AF_INET : AF_INET6;
}

}  // namespace

std::optional<Ambr> read_ambr(ObjectReader& parent, std::string_view name) {
  std::optional<ObjectReader> fields = parent.object(name, ambr_fields);
  if (!fields) {
    return std::nullopt;
  }
  fields->require({"uplink", "downlink"});
  return Ambr{fields->number("uplink").value_or(0), fields->number("downlink").value_or(0)};
}

auc::Snssai read_snssai(ObjectReader& fields) {
  constexpr Bytes<3> no_sd{0xff, 0xff, 0xff};  // TS 23.003 28.4.2
  Bytes<3> sd = no_sd;
  fields.hex("sd", sd);
  return {fields.number("sst").value_or(auc::Snssai().sst),
          sd == no_sd ? std::nullopt : std::optional(sd)};
}

std::optional<std::vector<Apn>> read_apns(ObjectReader& parent, std::string_view name) {
  const std::optional<simdjson::dom::array> items = parent.list(name);
  return items ? std::optional(read_items(parent, name, *items, apn_fields, read_apn))
               : std::nullopt;
}

std::optional<std::vector<Ifc>> read_criteria(ObjectReader& parent, std::string_view name) {
  const std::optional<simdjson::dom::array> items = parent.list(name);
  return items ? std::optional(read_items(parent, name, *items, ifc_fields, read_ifc))
               : std::nullopt;
}

json::value to_json(const Ambr& ambr) {
  return value_of(ambr);
}

json::value to_json(const std::vector<Apn>& apns) {
  return value_of(apns);
}

json::value to_json(const std::vector<Ifc>& criteria) {
  return value_of(criteria);
}

std::string address_text(ByteView address) {
  std::array<char, INET6_ADDRSTRLEN> text{};
  return inet_ntop(family_of(address.size()), address.data(), text.data(), text.size());
}

bool parse_address(const std::string& text, std::span<std::uint8_t> address) {
  return text.find('\0') == std::string::npos &&
         inet_pton(family_of(address.size()), text.c_str(), address.data()) == 1;
}

auc::NamedProfile read_profile(ObjectReader& fields, auc::NamedProfile profile) {
  const auto take = [&](std::string_view name, auto member, auto read) {
    const auc::NamedProfile& otherwise = fields.is_null(name) ? auc::built_in_profile() : profile;
    profile.*member = read(fields, name).value_or(otherwise.*member);
  };
  take("ambr", &auc::NamedProfile::ambr, read_ambr);
  take("apns", &auc::NamedProfile::apns, read_apns);
  take("ifc", &auc::NamedProfile::ifc, read_criteria);
  return profile;
}

json::object to_json(std::string_view name, const auc::NamedProfile& profile) {
  return {{"name", name},
          {"ambr", value_of(profile.ambr)},
          {"apns", value_of(profile.apns)},
          {"ifc", value_of(profile.ifc)}};
}

}  // namespace quintet::storage
