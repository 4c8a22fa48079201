#include "auc/subscriber/service_profile.hpp"

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"

namespace quintet::auc {
namespace {

constexpr std::size_t max_ifc = 16;
constexpr std::size_t max_conditions = 64;
constexpr std::size_t max_flows = 64;
// Open5GS's SMF takes no more than these.
constexpr std::size_t max_routes_of_a_family = 8;
constexpr std::size_t max_pcc_rules = 8;
constexpr std::size_t max_flows_of_a_rule = 16;

// TS 23.003 9.1
bool is_apn_name(std::string_view name) {
  const auto is_label = [](const std::string& label) {
    return !label.empty() && label.size() <= 63 && std::ranges::all_of(label, [](char c) {
      return is_letter(c) || is_digit(c) || c == '-' || c == '_';
    });
  };
  return name == "*" || (name.size() < 100 && std::ranges::none_of(name, is_space) &&
                         std::ranges::all_of(split(name, '.'), is_label));
}

bool is_text(std::string_view text) {
  return text.size() <= max_text_bytes && std::ranges::none_of(text, is_control);
}

// What is wrong with one field of an item. The text completes the sentence "<field> ...".
struct FieldProblem {
  std::string field;
  std::string text;
};

std::optional<FieldProblem> find_problem(const Ambr& ambr, const char* name = "ambr") {
  if (std::min(ambr.uplink, ambr.downlink) == 0 ||
      std::max(ambr.uplink, ambr.downlink) > Ambr::most) {
    return FieldProblem{name, fmt::format("must be from 1 to {} bits a second", Ambr::most)};
  }
  return std::nullopt;
}

std::optional<FieldProblem> find_qos_problem(std::uint64_t qci, std::uint64_t priority) {
  if (qci < 1 || qci > 254) {
    return FieldProblem{"qci", "must be from 1 to 254"};
  }
  if (priority < 1 || priority > 15) {
    return FieldProblem{"priority", "must be from 1 to 15"};
  }
  return std::nullopt;
}

std::optional<FieldProblem> find_problem(const PccRule& rule) {
  const auto is_filter = [](const Flow& flow) {
    return flow.description.starts_with("permit ") && is_text(flow.description);
  };
  if (rule.flows.size() > max_flows_of_a_rule || !std::ranges::all_of(rule.flows, is_filter)) {
    return FieldProblem{"flows", fmt::format("must be at most {}, each with a description such as "
                                             "\"permit out udp from any to assigned\"",
                                             max_flows_of_a_rule)};
  }
  for (const auto& [rate, name] : {std::pair{rule.mbr, "mbr"}, {rule.gbr, "gbr"}}) {
    if (std::optional<FieldProblem> problem = find_problem(rate.value_or(Ambr()), name)) {
      return problem;
    }
  }
  return find_qos_problem(rule.qci, rule.priority);
}

std::optional<FieldProblem> find_problem_for_5g(const Apn& apn) {
  if (apn.slice.sst > UINT8_MAX) {
    return FieldProblem{"sst", "must be from 0 to 255"};
  }
  const auto ipv6_routes =
      static_cast<std::size_t>(std::ranges::count_if(apn.framed_routes, is_ipv6_route));
  if (std::max(ipv6_routes, apn.framed_routes.size() - ipv6_routes) > max_routes_of_a_family) {
    return FieldProblem{
        "framed_routes",
        fmt::format("must list at most {0} for IPv4, and {0} for IPv6", max_routes_of_a_family)};
  }
  if (apn.pcc_rules.size() > max_pcc_rules) {
    return FieldProblem{"pcc_rules", fmt::format("must list at most {}", max_pcc_rules)};
  }
  for (std::size_t i = 0; i < apn.pcc_rules.size(); ++i) {
    if (const std::optional<FieldProblem> problem = find_problem(apn.pcc_rules[i])) {
      return FieldProblem{fmt::format("pcc_rules[{}].{}", i, problem->field), problem->text};
    }
  }
  return std::nullopt;
}

std::optional<FieldProblem> find_problem(const Apn& apn) {
  if (!is_apn_name(apn.name)) {
    return FieldProblem{
        "name", "must be * or up to 99 letters, digits and hyphens, with dots between labels"};
  }
  if (apn.name == "*" && (apn.ipv4 || apn.ipv6)) {
    return FieldProblem{"name", "is *, which cannot have a static address"};
  }
  if (std::optional<FieldProblem> problem = find_qos_problem(apn.qci, apn.priority)) {
    return problem;
  }
  if ((apn.ipv4 && apn.type == PdnType::ipv6) || (apn.ipv6 && apn.type == PdnType::ipv4)) {
    return FieldProblem{"type", fmt::format("is {}, so it cannot have the other kind of address",
                                            name_of(apn.type))};
  }
  const std::optional<FieldProblem> problem = find_problem(apn.ambr);
  return problem ? problem : find_problem_for_5g(apn);
}

std::optional<FieldProblem> find_problem(const Condition& condition) {
  using Kind = Condition::Kind;
  if (condition.value.empty() || !is_text(condition.value) || !is_text(condition.content)) {
    return FieldProblem{
        "when", fmt::format("must have texts of 1 to {} bytes, on one line", max_text_bytes)};
  }
  if (condition.kind == Kind::session_case && !from_name<SessionCase>(condition.value)) {
    return FieldProblem{"when",
                        "has a session_case that is not originating, terminating_registered, "
                        "terminating_unregistered or originating_unregistered"};
  }
  const bool takes_content = condition.kind == Kind::header || condition.kind == Kind::sdp_line;
  if (!takes_content && !condition.content.empty()) {
    return FieldProblem{"when", "has a content with no header or sdp_line"};
  }
  return std::nullopt;
}

std::optional<FieldProblem> find_problem(const Ifc& ifc) {
  if (!is_text(ifc.server) ||
      !(ifc.server.starts_with("sip:") || ifc.server.starts_with("sips:"))) {
    return FieldProblem{
        "server", fmt::format("must be a sip: or sips: URI of at most {} bytes", max_text_bytes)};
  }
  if (ifc.priority > INT32_MAX) {
    return FieldProblem{"priority", fmt::format("must be at most {}", INT32_MAX)};
  }
  for (const std::vector<Condition>& all : ifc.when) {
    if (all.empty()) {
      return FieldProblem{"when", "must not hold an empty list"};
    }
    for (const Condition& condition : all) {
      if (std::optional<FieldProblem> problem = find_problem(condition)) {
        return problem;
      }
    }
  }
  return std::nullopt;
}

// No two items may have the same `key`.
template <class T>
Result<> check_each(std::string_view list, const std::vector<T>& items, std::size_t most,
                    std::string_view key, auto have_same_key) {
  if (items.size() > most) {
    return invalid_field(list, "must list at most {}", most);
  }
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (const std::optional<FieldProblem> problem = find_problem(items[i])) {
      return invalid_field(fmt::format("{}[{}].{}", list, i, problem->field), "{}", problem->text);
    }
    for (std::size_t earlier = 0; earlier < i; ++earlier) {
      if (have_same_key(items[earlier], items[i])) {
        return invalid_field(fmt::format("{}[{}].{}", list, i, key), "comes twice");
      }
    }
  }
  return {};
}

}  // namespace

std::string Snssai::text() const {
  return sd ? fmt::format("{}-{}", sst, to_hex(*sd)) : std::to_string(sst);
}

const NamedProfile& built_in_profile() {
  static const NamedProfile profile;
  return profile;
}

Result<> NamedProfile::check() const {
  if (std::ranges::any_of(apns, [](const Apn& apn) { return apn.ipv4 || apn.ipv6; })) {
    return invalid_field("apns",
                         "cannot have a static address in a profile, which many share; "
                         "give that subscriber apns of its own");
  }
  ServiceProfile service;
  service.own_ambr = ambr;
  service.own_apns = apns;
  service.own_ifc = ifc;
  return service.check();
}

bool ServiceProfile::operator==(const ServiceProfile& other) const {
  const auto stored = [](const ServiceProfile& s) {
    return std::tie(s.profile, s.own_ambr, s.own_apns, s.own_ifc, s.network_access_mode,
                    s.access_restrictions);
  };
  return stored(*this) == stored(other);
}

std::vector<Apn> ServiceProfile::distinct_apns() const {
  std::vector<Apn> distinct;
  for (const Apn& apn : apns()) {
    const auto is_same = [&](const Apn& other) {
      return equal_ignoring_case(apn.name, other.name);
    };
    if (std::ranges::none_of(distinct, is_same)) {
      distinct.push_back(apn);
    }
  }
  return distinct;
}

std::vector<Snssai> ServiceProfile::slices() const {
  std::vector<Snssai> distinct;
  for (const Apn& apn : apns()) {
    if (std::ranges::count(distinct, apn.slice) == 0) {
      distinct.push_back(apn.slice);
    }
  }
  return distinct;
}

const Apn* ServiceProfile::find_apn(const Snssai& slice, std::string_view name) const {
  for (const std::string_view wanted : {name, std::string_view("*")}) {
    for (const Apn& apn : apns()) {
      if (apn.slice == slice && equal_ignoring_case(apn.name, wanted)) {
        return &apn;
      }
    }
  }
  return nullptr;
}

const Apn* ServiceProfile::find_apn(std::string_view name) const {
  for (const std::string_view wanted : {name, std::string_view("*")}) {
    for (const Apn& apn : apns()) {
      if (equal_ignoring_case(apn.name, wanted)) {
        return &apn;
      }
    }
  }
  return nullptr;
}

bool ServiceProfile::is_barred_from(Access access) const {
  return std::ranges::count(access_restrictions, name_of(access)) > 0;
}

std::uint32_t ServiceProfile::access_restriction_data() const {
  std::uint32_t bits = 0;
  for (std::size_t bit = 0; bit < names<Access>.size(); ++bit) {
    bits |= is_barred_from(static_cast<Access>(bit)) ? 1U << bit : 0;
  }
  return bits;
}

bool ServiceProfile::serves_unregistered() const {
  const auto allows = [](const Condition& condition) {
    return condition.kind != Condition::Kind::session_case ||
           (condition.value == name_of(SessionCase::terminating_unregistered)) != condition.negated;
  };
  return std::ranges::any_of(ifc(), [&](const Ifc& each) {
    return each.when.empty() || std::ranges::any_of(each.when, [&](const auto& all) {
             return std::ranges::all_of(all, allows);
           });
  });
}

Result<> ServiceProfile::check() const {
  if (const std::optional<FieldProblem> problem = find_problem(ambr())) {
    return invalid_field(problem->field, "{}", problem->text);
  }
  std::size_t conditions = 0;
  for (const Ifc& each : ifc()) {
    std::ranges::for_each(each.when, [&](const auto& all) { conditions += all.size(); });
  }
  if (conditions > max_conditions) {
    return invalid_field("ifc", "must have at most {} conditions in all", max_conditions);
  }
  const auto same_priority = [](const Ifc& a, const Ifc& b) { return a.priority == b.priority; };
  return (own_apns ? check_apns() : Result<>()).and_then([&] {
    return check_each("ifc", ifc(), max_ifc, "priority", same_priority);
  });
}

Result<> ServiceProfile::check_apns() const {
  const auto is_same = [](const Apn& a, const Apn& b) {
    return equal_ignoring_case(a.name, b.name) && a.slice == b.slice;
  };
  if (apns().size() > max_apns || distinct_apns().size() > max_apn_names) {
    return invalid_field("apns", "must list at most {}, or {} with those that other slices repeat",
                         max_apn_names, max_apns);
  }
  if (slices().size() > max_slices) {
    return invalid_field("apns", "must be in at most {} slices", max_slices);
  }
  std::size_t flows = 0;
  for (const Apn& apn : apns()) {
    std::ranges::for_each(apn.pcc_rules, [&](const PccRule& rule) { flows += rule.flows.size(); });
  }
  if (flows > max_flows) {
    return invalid_field("apns", "must have at most {} flows in all their pcc_rules", max_flows);
  }
  return check_each("apns", apns(), max_apns, "name", is_same);
}

}  // namespace quintet::auc
