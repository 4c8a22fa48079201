// Gx (TS 29.212 4.5), which a PGW speaks. Each answer comes from the subscriber's own APN, and no
// session is kept, so we never send a request.
#include "api/diameter/apps/applications.hpp"
#include "api/diameter/apps/common.hpp"
#include "api/diameter/apps/gx_dictionary.hpp"
#include "api/diameter/apps/subscription_data.hpp"
#include "api/diameter/base/call.hpp"
#include "auc/base/hex.hpp"

namespace quintet::diameter {
namespace {

// CC-Request-Type (RFC 4006 8.3)
constexpr std::uint32_t initial_request = 1;
constexpr std::uint32_t termination_request = 3;

constexpr RateAvps apn_rates{avp::apn_aggregate_max_bitrate_ul, avp::apn_aggregate_max_bitrate_dl,
                             avp::extended_apn_ambr_ul, avp::extended_apn_ambr_dl};
constexpr RateAvps guaranteed_rates{avp::guaranteed_bitrate_ul, avp::guaranteed_bitrate_dl,
                                    avp::extended_gbr_ul, avp::extended_gbr_dl};

std::optional<auc::Imsi> imsi_in_subscription_ids(const Reader& avps) {
  for (const Item& item : avps.all(avp::subscription_id)) {
    const Reader id = avps.inside(item);
    if (id.number(avp::subscription_id_type) ==
        static_cast<std::uint32_t>(SubscriptionIdType::end_user_imsi)) {
      const std::optional<auc::Imsi> imsi =
          auc::Imsi::parse(id.identity(avp::subscription_id_data));
      if (!imsi) {
        id.reject(avp::subscription_id_data, auc::Imsi::rule);
      }
      return imsi;
    }
  }
  return std::nullopt;
}

// An APN may end in its operator's identifier, such as .mnc001.mcc001.gprs (TS 23.003 9.1.2).
std::string without_operator(std::string apn) {
  const std::string lower = auc::lower_case(apn);
  apn.resize(lower.ends_with(".gprs") ? std::min(lower.rfind(".mnc"), apn.size()) : apn.size());
  return apn;
}

void write_rule(Writer& out, const auc::PccRule& rule, const std::string& name,
                std::size_t precedence) {
  constexpr std::uint32_t enabled = 2;
  out.text(avp::charging_rule_name, name);
  for (const auc::Flow& flow : rule.flows) {
    out.group(avp::flow_information, [&] {
      out.number(avp::flow_direction, static_cast<unsigned>(flow.direction) + 1);
      out.text(avp::flow_description, flow.description);
    });
  }
  out.number(avp::flow_status, enabled).group(avp::qos_information, [&] {
    write_qci_and_arp(out, rule);
    if (rule.mbr) {
      write_rates(out, max_requested_rates, *rule.mbr);
    }
    if (rule.gbr) {
      write_rates(out, guaranteed_rates, *rule.gbr);
    }
  });
  out.number(avp::precedence, precedence);
}

void write_rules(Writer& out, const auc::Apn& apn) {
  std::vector<auc::PccRule> rules = apn.pcc_rules;
  std::erase_if(rules, [](const auc::PccRule& rule) { return rule.flows.empty(); });
  if (rules.empty()) {
    return;
  }
  out.group(avp::charging_rule_install, [&] {
    for (std::size_t i = 0; i < rules.size(); ++i) {
      out.group(avp::charging_rule_definition,
                [&] { write_rule(out, rules[i], fmt::format("rule-{}", i + 1), i + 1); });
    }
  });
}

void write_policy(Writer& out, const auc::Apn& apn) {
  out.group(avp::qos_information, [&] { write_rates(out, apn_rates, apn.ambr); });
  out.group(avp::default_eps_bearer_qos, [&] { write_qci_and_arp(out, apn); });
  // With no gateway, a route leads to the phone's own address (RFC 7155 4.4.10.5.3).
  for (const std::string& route : apn.framed_routes) {
    out.text(auc::is_ipv6_route(route) ? avp::framed_ipv6_route : avp::framed_route, route);
  }
}

void serve_ccr(Call& call) {
  const Reader& avps = call.avps;
  call.echoed = {avp::cc_request_type, avp::cc_request_number};
  avps.require({avp::cc_request_type, avp::cc_request_number});
  const std::uint32_t type = avps.number(avp::cc_request_type).value_or(initial_request);
  if (type < initial_request || type > termination_request) {
    avps.reject(avp::cc_request_type, "must be 1, 2 or 3");
  }
  const std::optional<auc::Imsi> imsi = imsi_in_subscription_ids(avps);
  const std::string name = without_operator(avps.identity(avp::called_station_id));
  if (type == initial_request) {
    avps.require({avp::subscription_id});
  }
  if (!call.is_well_formed()) {
    return;
  }
  if (type == initial_request && !imsi) {
    return call.refuse(status::credit_user_unknown, "no Subscription-Id is an IMSI");
  }
  // An update need not say whose session it is. What it proposes then stands.
  if (type == termination_request || (type != initial_request && (!imsi || name.empty()))) {
    if (type != termination_request) {
      call.echoed.insert(call.echoed.end(), {avp::qos_information, avp::default_eps_bearer_qos});
    }
    return call.hss().acknowledge(
        call.requester(), imsi.value_or(auc::Imsi::placeholder(0)),
        auc::then(call, [](Call& call) { call.answer(status::success); }));
  }
  const auto answer = [type, name](Call& call, const auc::Subscriber& subscriber) {
    const auc::ServiceProfile& service = subscriber.profile.service;
    const auc::Apn* const apn = name.empty() ? &service.apns().front() : service.find_apn(name);
    if (apn == nullptr) {
      return call.refuse(status::authorization_rejected,
                         fmt::format("the subscriber has no APN {}", auc::quote(name)));
    }
    call.answer(status::success, [&](Writer& out) {
      if (type == initial_request) {
        write_rules(out, *apn);
      }
      write_policy(out, *apn);
    });
  };
  call.hss().check_attach(call.requester(), *imsi, auc::Node::mme, auc::then(call, answer));
}

Status gx_status_of(const Call& /*call*/, const auc::Error& error) {
  return error.code == auc::Code::unknown_subscriber ? status::credit_user_unknown
                                                     : common_status_of(error.code);
}

}  // namespace

Application gx() {
  static constexpr std::array procedures{Procedure{command::credit_control, serve_ccr}};
  static constexpr std::array groups{avp::subscription_id, avp::qos_information,
                                     avp::default_eps_bearer_qos,
                                     avp::allocation_retention_priority};
  return {.name = "Gx",
          .id = gx_application,
          .vendor = tgpp,
          .interface = auc::Interface::gx,
          .procedures = procedures,
          .groups = groups,
          .status_of = gx_status_of,
          .has_sessions = true};
}

}  // namespace quintet::diameter
