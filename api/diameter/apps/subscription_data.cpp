#include "api/diameter/apps/subscription_data.hpp"

#include "api/diameter/apps/s6a_dictionary.hpp"

namespace quintet::diameter {
namespace {

// A bit rate that does not fit in 32 bits also goes in an extended AVP, in kbit/s (7.3.41).
void write_ambr(Writer& out, const auc::Ambr& ambr) {
  constexpr std::uint64_t max_bit_rate = UINT32_MAX;
  out.group(avp::ambr, [&] {
    out.number(avp::max_requested_bandwidth_ul, std::min(ambr.uplink, max_bit_rate));
    out.number(avp::max_requested_bandwidth_dl, std::min(ambr.downlink, max_bit_rate));
    if (ambr.uplink > max_bit_rate) {
      out.number(avp::extended_max_requested_bw_ul, ambr.uplink / 1000);
    }
    if (ambr.downlink > max_bit_rate) {
      out.number(avp::extended_max_requested_bw_dl, ambr.downlink / 1000);
    }
  });
}

void write_apn(Writer& out, std::size_t context, const auc::Apn& apn) {
  out.number(avp::context_identifier, context);
  if (apn.ipv4) {
    out.address(avp::served_party_ip_address, *apn.ipv4);
  }
  if (apn.ipv6) {
    out.address(avp::served_party_ip_address, *apn.ipv6);
  }
  out.number(avp::pdn_type, apn.type).text(avp::service_selection, apn.name);
  out.group(avp::eps_subscribed_qos_profile, [&] {
    out.number(avp::qos_class_identifier, apn.qci).group(avp::allocation_retention_priority, [&] {
      // In both pre-emption AVPs, 0 means enabled (TS 29.212 5.3.46, 5.3.47).
      out.number(avp::priority_level, apn.priority)
          .number(avp::pre_emption_capability, !apn.may_preempt)
          .number(avp::pre_emption_vulnerability, !apn.preemptable);
    });
  });
  write_ambr(out, apn.ambr);
}

}  // namespace

void write_subscription_data(Writer& out, const auc::Profile& profile) {
  constexpr std::uint32_t service_granted = 0;
  constexpr std::uint32_t packet_and_circuit = 0;
  constexpr std::uint32_t no_restriction = 0;
  constexpr std::uint32_t all_included = 0;
  const std::vector<auc::Apn> apns = profile.service.distinct_apns();
  out.group(avp::subscription_data, [&] {
    out.number(avp::subscriber_status, service_granted);
    if (!profile.msisdn.empty()) {
      out.text(avp::msisdn, wire::to_tbcd(profile.msisdn));
    }
    out.number(avp::network_access_mode, packet_and_circuit);
    out.number(avp::access_restriction_data, no_restriction);
    write_ambr(out, profile.service.ambr);
    out.group(avp::apn_configuration_profile, [&] {
      // This identifies the default APN, which should not be the wildcard APN (7.3.34).
      out.number(avp::context_identifier, apns.size() > 1 && apns.front().name == "*" ? 2 : 1);
      out.number(avp::all_apn_configurations_included_indicator, all_included);
      for (std::size_t i = 0; i < apns.size(); ++i) {
        out.group(avp::apn_configuration, [&] { write_apn(out, i + 1, apns[i]); });
      }
    });
  });
}

}  // namespace quintet::diameter
