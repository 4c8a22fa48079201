#pragma once

#include "api/diameter/apps/s6a_dictionary.hpp"
#include "api/diameter/codec/writer.hpp"
#include "auc/subscriber/subscriber.hpp"

namespace quintet::diameter {

/// Writes Subscription-Data (TS 29.272 7.3.2). The profile must have at least one APN.
void write_subscription_data(Writer& out, const auc::Profile& profile);

// SWx and Gx share the following parts of it.

/// The AVPs of a pair of bit rates. A rate that does not fit in 32 bits also goes in an extended
/// AVP, in kbit/s (TS 29.272 7.3.41).
struct RateAvps {
  Avp uplink, downlink, extended_uplink, extended_downlink;
};
constexpr RateAvps max_requested_rates{
    avp::max_requested_bandwidth_ul, avp::max_requested_bandwidth_dl,
    avp::extended_max_requested_bw_ul, avp::extended_max_requested_bw_dl};

void write_rates(Writer& out, const RateAvps& avps, const auc::Ambr& rates);
void write_ambr(Writer& out, const auc::Ambr& ambr);

/// `owner` is an APN or a PCC rule.
void write_qci_and_arp(Writer& out, const auto& owner) {
  out.number(avp::qos_class_identifier, owner.qci).group(avp::allocation_retention_priority, [&] {
    // In both pre-emption AVPs, 0 means enabled (TS 29.212 5.3.46, 5.3.47).
    out.number(avp::priority_level, owner.priority)
        .number(avp::pre_emption_capability, !owner.may_preempt)
        .number(avp::pre_emption_vulnerability, !owner.preemptable);
  });
}

/// Writes the Context-Identifier of the default APN.
void write_default_context(Writer& out, const std::vector<auc::Apn>& apns);
void write_apn_configurations(Writer& out, const std::vector<auc::Apn>& apns);

}  // namespace quintet::diameter
