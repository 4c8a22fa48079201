// The command, AVPs and results of Gx (TS 29.212 5), which builds on credit control (RFC 4006).
#pragma once

#include "api/diameter/codec/dictionary.hpp"

namespace quintet::diameter {

constexpr std::uint32_t gx_application = 16'777'238;

namespace command {

constexpr Command credit_control{272, "CCR"};

}  // namespace command

namespace avp {

// RFC 7155 4
constexpr Avp framed_route{"Framed-Route", 22, ietf, text, optional};
constexpr Avp called_station_id{"Called-Station-Id", 30, ietf, text};
constexpr Avp framed_ipv6_route{"Framed-IPv6-Route", 99, ietf, text, optional};

// RFC 4006 8. SWx uses the last three too.
constexpr Avp cc_request_number{"CC-Request-Number", 415, ietf, number};
constexpr Avp cc_request_type{"CC-Request-Type", 416, ietf, number};
constexpr Avp subscription_id{"Subscription-Id", 443, ietf, group};
constexpr Avp subscription_id_data{"Subscription-Id-Data", 444, ietf, text};
constexpr Avp subscription_id_type{"Subscription-Id-Type", 450, ietf, number};

// TS 29.212 5.3 and TS 29.214 5.3
constexpr Avp flow_description{"Flow-Description", 507, tgpp, text};
constexpr Avp flow_status{"Flow-Status", 511, tgpp, number};
constexpr Avp charging_rule_install{"Charging-Rule-Install", 1001, tgpp, group};
constexpr Avp charging_rule_definition{"Charging-Rule-Definition", 1003, tgpp, group};
constexpr Avp charging_rule_name{"Charging-Rule-Name", 1005, tgpp, text};
constexpr Avp precedence{"Precedence", 1010, tgpp, number};
constexpr Avp qos_information{"QoS-Information", 1016, tgpp, group};
constexpr Avp guaranteed_bitrate_dl{"Guaranteed-Bitrate-DL", 1025, tgpp, number};
constexpr Avp guaranteed_bitrate_ul{"Guaranteed-Bitrate-UL", 1026, tgpp, number};
constexpr Avp apn_aggregate_max_bitrate_dl{"APN-Aggregate-Max-Bitrate-DL", 1040, tgpp, number,
                                           optional};
constexpr Avp apn_aggregate_max_bitrate_ul{"APN-Aggregate-Max-Bitrate-UL", 1041, tgpp, number,
                                           optional};
constexpr Avp default_eps_bearer_qos{"Default-EPS-Bearer-QoS", 1049, tgpp, group, optional};
constexpr Avp flow_information{"Flow-Information", 1058, tgpp, group, optional};
constexpr Avp flow_direction{"Flow-Direction", 1080, tgpp, number, optional};
constexpr Avp extended_apn_ambr_dl{"Extended-APN-AMBR-DL", 2848, tgpp, number, optional};
constexpr Avp extended_apn_ambr_ul{"Extended-APN-AMBR-UL", 2849, tgpp, number, optional};
constexpr Avp extended_gbr_dl{"Extended-GBR-DL", 2850, tgpp, number, optional};
constexpr Avp extended_gbr_ul{"Extended-GBR-UL", 2851, tgpp, number, optional};

}  // namespace avp

/// The values of Subscription-Id-Type (RFC 4006 8.47).
enum class SubscriptionIdType { end_user_e164, end_user_imsi };

namespace status {

// RFC 4006 9.1
constexpr Status credit_user_unknown{5030};

}  // namespace status

}  // namespace quintet::diameter
