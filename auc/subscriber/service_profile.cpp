#include "auc/subscriber/service_profile.hpp"

#include "auc/base/text.hpp"

namespace quintet::auc {
namespace {

constexpr std::size_t max_ifc = 16;
constexpr std::size_t max_conditions = 64;

const std::vector<Apn>& default_apns() {
  // IMS signalling has QCI 5 (GSMA IR.92).
  static const std::vector<Apn> apns{{.name = "internet"}, {.name = "ims", .qci = 5}};
  return apns;
}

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
  std::string_view field;
  std::string text;
};

std::optional<FieldProblem> find_problem(const Ambr& ambr) {
  if (std::min(ambr.uplink, ambr.downlink) == 0 ||
      std::max(ambr.uplink, ambr.downlink) > Ambr::most) {
    return FieldProblem{"ambr", fmt::format("must be from 1 to {} bits a second", Ambr::most)};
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
  if (apn.qci < 1 || apn.qci > 254) {
    return FieldProblem{"qci", "must be from 1 to 254"};
  }
  if (apn.priority < 1 || apn.priority > 15) {
    return FieldProblem{"priority", "must be from 1 to 15"};
  }
  if ((apn.ipv4 && apn.type == PdnType::ipv6) || (apn.ipv6 && apn.type == PdnType::ipv4)) {
    return FieldProblem{"type", fmt::format("is {}, so it cannot have the other kind of address",
                                            name_of(apn.type))};
  }
  return find_problem(apn.ambr);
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

const std::vector<Apn>& ServiceProfile::apns() const {
  return own_apns_ ? *own_apns_ : default_apns();
}

void ServiceProfile::set_apns(std::vector<Apn> apns) {
  own_apns_ = apns == default_apns() ? std::nullopt : std::optional(std::move(apns));
}

bool ServiceProfile::serves_unregistered() const {
  const auto allows = [](const Condition& condition) {
    return condition.kind != Condition::Kind::session_case ||
           (condition.value == name_of(SessionCase::terminating_unregistered)) != condition.negated;
  };
  return std::ranges::any_of(ifc, [&](const Ifc& each) {
    return each.when.empty() || std::ranges::any_of(each.when, [&](const auto& all) {
             return std::ranges::all_of(all, allows);
           });
  });
}

Result<> ServiceProfile::check() const {
  if (const std::optional<FieldProblem> problem = find_problem(ambr)) {
    return invalid_field(problem->field, "{}", problem->text);
  }
  std::size_t conditions = 0;
  for (const Ifc& each : ifc) {
    std::ranges::for_each(each.when, [&](const auto& all) { conditions += all.size(); });
  }
  if (conditions > max_conditions) {
    return invalid_field("ifc", "must have at most {} conditions in all", max_conditions);
  }
  const auto same_name = [](const Apn& a, const Apn& b) {
    return equal_ignoring_case(a.name, b.name);
  };
  const auto same_priority = [](const Ifc& a, const Ifc& b) { return a.priority == b.priority; };
  return (own_apns_ ? check_each("apns", *own_apns_, max_apns, "name", same_name) : Result<>())
      .and_then([&] { return check_each("ifc", ifc, max_ifc, "priority", same_priority); });
}

}  // namespace quintet::auc
