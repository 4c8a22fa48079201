#include "api/diameter/apps/subscription_data.hpp"

#include "api/diameter/apps/s6a_dictionary.hpp"

namespace quintet::diameter {
namespace {

void write_apn(Writer& out, std::size_t context, const auc::Apn& apn) {
  out.number(avp::context_identifier, context);
  if (apn.ipv4) {
    out.address(avp::served_party_ip_address, *apn.ipv4);
  }
  if (apn.ipv6) {
    out.address(avp::served_party_ip_address, *apn.ipv6);
  }
  out.number(avp::pdn_type, apn.type).text(avp::service_selection, apn.name);
  out.group(avp::eps_subscribed_qos_profile, [&] { write_qci_and_arp(out, apn); });
  write_ambr(out, apn.ambr);
}

}  // namespace

void write_rates(Writer& out, const RateAvps& avps, const auc::Ambr& rates) {
  constexpr std::uint64_t max_bit_rate = UINT32_MAX;
  out.number(avps.uplink, std::min(rates.uplink, max_bit_rate));
  out.number(avps.downlink, std::min(rates.downlink, max_bit_rate));
  if (rates.uplink > max_bit_rate) {
    out.number(avps.extended_uplink, rates.uplink / 1000);
  }
  if (rates.downlink > max_bit_rate) {
    out.number(avps.extended_downlink, rates.downlink / 1000);
  }
}

void write_ambr(Writer& out, const auc::Ambr& ambr) {
  out.group(avp::ambr, [&] { write_rates(out, max_requested_rates, ambr); });
}

// The default APN should not be the wildcard APN (7.3.34).
void write_default_context(Writer& out, const std::vector<auc::Apn>& apns) {
  out.number(avp::context_identifier, apns.size() > 1 && apns.front().name == "*" ? 2 : 1);
}

void write_apn_configurations(Writer& out, const std::vector<auc::Apn>& apns) {
  for (std::size_t i = 0; i < apns.size(); ++i) {
    out.group(avp::apn_configuration, [&] { write_apn(out, i + 1, apns[i]); });
  }
}

void write_subscription_data(Writer& out, const auc::Profile& profile) {
  constexpr std::uint32_t service_granted = 0;
  constexpr std::uint32_t packet_and_circuit = 0;
  constexpr std::uint32_t only_packet = 2;
  constexpr std::uint32_t all_included = 0;
  const std::vector<auc::Apn> apns = profile.service.distinct_apns();
  out.group(avp::subscription_data, [&] {
    out.number(avp::subscriber_status, service_granted);
    if (!profile.msisdn.empty()) {
      out.text(avp::msisdn, wire::to_tbcd(profile.msisdn));
    }
    // There is room for only one further number.
    if (!profile.other_msisdns.empty()) {
      out.text(avp::a_msisdn, wire::to_tbcd(profile.other_msisdns.front()));
    }
    const bool has_circuit =
        profile.service.network_access_mode != auc::NetworkAccessMode::only_packet;
    out.number(avp::network_access_mode, has_circuit ? packet_and_circuit : only_packet);
    out.number(avp::access_restriction_data, profile.service.access_restriction_data());
    write_ambr(out, profile.service.ambr());
    out.group(avp::apn_configuration_profile, [&] {
      write_default_context(out, apns);
      out.number(avp::all_apn_configurations_included_indicator, all_included);
      write_apn_configurations(out, apns);
    });
  });
}

}  // namespace quintet::diameter
