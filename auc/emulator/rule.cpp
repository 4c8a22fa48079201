#include "auc/emulator/rule.hpp"

#include "auc/aka/aka.hpp"
#include "auc/base/text.hpp"

namespace quintet::auc {
namespace {

std::vector<std::string_view> procedures_of(Interface interface) {
  switch (interface) {
    case Interface::s6a:
      return {"AIR", "ULR", "PUR", "NOR"};
    case Interface::cx:
      return {"UAR", "SAR", "LIR", "MAR"};
    case Interface::gsup:
      return {"SendAuthInfo", "UpdateLocation", "PurgeMS", "CheckIMEI", "ProcessSS"};
    case Interface::swx:
      return {"MAR", "SAR"};
    case Interface::gx:
      return {"CCR"};
    case Interface::eap:
      return {"SIM-REQ-AUTH", "AKA-REQ-AUTH", "AKA-AUTS"};
    case Interface::rest:
      return {"vectors", "bulk", "resync"};
    case Interface::digest:
      return {"challenge", "answer"};
    case Interface::nudm:
      return {"generate-auth-data", "generate-av",       "auth-events",
              "amf-3gpp-access",    "smf-registrations", "sdm",
              "sdm-subscriptions",  "am-policy",         "sm-policy"};
  }
  return {};
}

bool is_same_procedure(std::string_view one, std::string_view other) {
  const auto letters = [](std::string_view name) {
    std::string lower = lower_case(name);
    std::erase_if(lower, [](char c) { return !is_letter(c); });
    return lower;
  };
  return letters(one) == letters(other);
}

Result<> check_procedure(const Rule::Match& match) {
  std::vector<std::string_view> known;
  for (std::size_t i = 0; i < names<Interface>.size(); ++i) {
    if (const auto each = static_cast<Interface>(i); match.interface.value_or(each) == each) {
      std::ranges::copy_if(
          procedures_of(each), std::back_inserter(known),
          [&](std::string_view name) { return std::ranges::count(known, name) == 0; });
    }
  }
  const auto is_it = [&](std::string_view name) {
    return is_same_procedure(name, match.procedure);
  };
  if (!match.procedure.empty() && std::ranges::none_of(known, is_it)) {
    return invalid_field("match.procedure", "must be one of: {}", join(known, ", "));
  }
  return {};
}

Result<> check_result_code(std::uint16_t code, std::optional<Interface> interface) {
  const auto within = [&](unsigned least, unsigned most) -> Result<> {
    if (code < least || code > most) {
      return invalid_field("result_code", "must be from {} to {} on {}", least, most,
                           name_of(*interface));
    }
    return {};
  };
  if (!interface) {
    return invalid_field("result_code", "needs match.interface, because each has its own numbers");
  }
  switch (*interface) {
    case Interface::s6a:
    case Interface::cx:
    case Interface::swx:
    case Interface::gx:
      return within(1000, 5999);
    case Interface::gsup:
      return within(1, UINT8_MAX);
    case Interface::rest:
    case Interface::digest:
    case Interface::nudm:
      return within(400, 599);
    case Interface::eap:
      break;
  }
  return invalid_field("result_code", "is not for eap, whose only refusal is FAILURE");
}

}  // namespace

Result<> Rule::check() const {
  if (!is_digits(match.imsi_prefix, 0, Imsi::max_digits)) {
    return invalid_field("match.imsi_prefix", "must be at most 15 digits");
  }
  if (constexpr std::size_t longest_name = 300; match.client.size() > longest_name) {
    return invalid_field("match.client", "is longer than any client's name");
  }
  return check_procedure(match).and_then([&] {
    return result_code == 0 ? Result<>() : check_result_code(result_code, match.interface);
  });
}

bool Rule::matches(const Requester& who, Imsi imsi, Alterable answer) const {
  const bool needs_autn = action == RuleAction::bad_mac || action == RuleAction::stale_sqn;
  if ((needs_autn && !answer.autn) || (action == RuleAction::bad_xres && !answer.xres) ||
      (action == RuleAction::fixed_rand && !answer.rand)) {
    return false;
  }
  return (!match.interface || match.interface == who.interface) &&
         (match.client.empty() || equal_ignoring_case(match.client, who.caller->client.name)) &&
         (match.imsi_prefix.empty() ||
          (!imsi.is_placeholder() && imsi.text().starts_with(match.imsi_prefix))) &&
         (match.procedure.empty() || is_same_procedure(match.procedure, who.procedure));
}

void Rule::alter(const VectorRequest& request, const SqnReservation& reservation,
                 std::span<Vector> vectors) const {
  const SqnScheme& scheme = reservation.credentials.scheme;
  const Aka aka(reservation.credentials);
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    Vector& vector = vectors[i];
    const Sqn sqn = scheme.after(reservation.base, i + 1, reservation.ind);
    if (action == RuleAction::bad_mac && !vector.is_triplet()) {
      vector.autn.back() ^= 1;
    } else if (action == RuleAction::bad_xres) {
      vector.response.front() ^= 1;
    } else if (action == RuleAction::stale_sqn) {
      // Counters start at SEQ 1, and no card accepts a SEQ that is not above its own.
      vector = aka.vector(request, vector.rand, sqn % (Sqn{1} << scheme.ind_bits));
    } else if (action == RuleAction::fixed_rand) {
      vector = aka.vector(request, rand, sqn);
    }
  }
}

Error Rule::error() const {
  Cause cause = Cause::rule;
  if (action != RuleAction::error) {
    cause = action == RuleAction::drop ? Cause::rule_drops : Cause::rule_disconnects;
  }
  return {.code = code,
          .detail = fmt::format("rule {} of the emulator has caused this on purpose", id),
          .cause = cause,
          .result_code = result_code,
          .is_experimental = is_experimental};
}

}  // namespace quintet::auc
