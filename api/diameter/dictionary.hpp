// The commands, AVPs and results that Quintet uses.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace quintet::diameter {

constexpr std::uint32_t ietf = 0;
constexpr std::uint32_t tgpp = 10415;

enum class Application : std::uint32_t {
  base = 0,
  cx = 16'777'216,
  s6a = 16'777'251,
  relay = UINT32_MAX
};

enum class Command : std::uint32_t {
  capabilities_exchange = 257,
  device_watchdog = 280,
  disconnect_peer = 282,
  user_authorization = 300,
  server_assignment = 301,
  location_info = 302,
  multimedia_auth = 303,
  registration_termination = 304,
  update_location = 316,
  cancel_location = 317,
  authentication_information = 318,
  purge_ue = 321,
  notify = 323,
};

struct Avp {
  std::string_view name;
  std::uint32_t code;
  std::uint32_t vendor;
  std::size_t least_size;
  bool is_mandatory = true;  ///< its M bit
};

namespace avp {

// Least sizes
constexpr std::size_t group = 0;
constexpr std::size_t text = 1;
constexpr std::size_t number = 4;
constexpr std::size_t address = 6;
constexpr bool optional = false;

// RFC 6733, RFC 5778
constexpr Avp user_name{"User-Name", 1, ietf, text};
constexpr Avp host_ip_address{"Host-IP-Address", 257, ietf, address};
constexpr Avp auth_application_id{"Auth-Application-Id", 258, ietf, number};
constexpr Avp acct_application_id{"Acct-Application-Id", 259, ietf, number};
constexpr Avp vendor_specific_application_id{"Vendor-Specific-Application-Id", 260, ietf, group};
constexpr Avp session_id{"Session-Id", 263, ietf, text};
constexpr Avp origin_host{"Origin-Host", 264, ietf, text};
constexpr Avp supported_vendor_id{"Supported-Vendor-Id", 265, ietf, number};
constexpr Avp vendor_id{"Vendor-Id", 266, ietf, number};
constexpr Avp result_code{"Result-Code", 268, ietf, number};
constexpr Avp product_name{"Product-Name", 269, ietf, text, optional};
constexpr Avp disconnect_cause{"Disconnect-Cause", 273, ietf, number};
constexpr Avp auth_session_state{"Auth-Session-State", 277, ietf, number};
constexpr Avp failed_avp{"Failed-AVP", 279, ietf, group};
constexpr Avp error_message{"Error-Message", 281, ietf, text, optional};
constexpr Avp route_record{"Route-Record", 282, ietf, text};
constexpr Avp destination_realm{"Destination-Realm", 283, ietf, text};
constexpr Avp proxy_info{"Proxy-Info", 284, ietf, group};
constexpr Avp destination_host{"Destination-Host", 293, ietf, text};
constexpr Avp origin_realm{"Origin-Realm", 296, ietf, text};
constexpr Avp experimental_result{"Experimental-Result", 297, ietf, group};
constexpr Avp experimental_result_code{"Experimental-Result-Code", 298, ietf, number};
constexpr Avp inband_security_id{"Inband-Security-Id", 299, ietf, number};
constexpr Avp service_selection{"Service-Selection", 493, ietf, text};

// TS 29.229
constexpr Avp public_identity{"Public-Identity", 601, tgpp, text};
constexpr Avp server_name{"Server-Name", 602, tgpp, text};
constexpr Avp user_data{"User-Data", 606, tgpp, text};
constexpr Avp sip_number_auth_items{"SIP-Number-Auth-Items", 607, tgpp, number};
constexpr Avp sip_authentication_scheme{"SIP-Authentication-Scheme", 608, tgpp, text};
constexpr Avp sip_authenticate{"SIP-Authenticate", 609, tgpp, 32};
constexpr Avp sip_authorization{"SIP-Authorization", 610, tgpp, 30};
constexpr Avp sip_auth_data_item{"SIP-Auth-Data-Item", 612, tgpp, group};
constexpr Avp sip_item_number{"SIP-Item-Number", 613, tgpp, number};
constexpr Avp server_assignment_type{"Server-Assignment-Type", 614, tgpp, number};
constexpr Avp deregistration_reason{"Deregistration-Reason", 615, tgpp, group};
constexpr Avp reason_code{"Reason-Code", 616, tgpp, number};
constexpr Avp user_authorization_type{"User-Authorization-Type", 623, tgpp, number};
constexpr Avp user_data_already_available{"User-Data-Already-Available", 624, tgpp, number};
constexpr Avp confidentiality_key{"Confidentiality-Key", 625, tgpp, 16};
constexpr Avp integrity_key{"Integrity-Key", 626, tgpp, 16};
constexpr Avp supported_features{"Supported-Features", 628, tgpp, group};
constexpr Avp originating_request{"Originating-Request", 633, tgpp, number};

// TS 29.272, and what it takes from others
constexpr Avp max_requested_bandwidth_dl{"Max-Requested-Bandwidth-DL", 515, tgpp, number};
constexpr Avp max_requested_bandwidth_ul{"Max-Requested-Bandwidth-UL", 516, tgpp, number};
constexpr Avp extended_max_requested_bw_dl{"Extended-Max-Requested-BW-DL", 554, tgpp, number,
                                           optional};
constexpr Avp extended_max_requested_bw_ul{"Extended-Max-Requested-BW-UL", 555, tgpp, number,
                                           optional};
constexpr Avp msisdn{"MSISDN", 701, tgpp, text};
constexpr Avp served_party_ip_address{"Served-Party-IP-Address", 848, tgpp, address};
constexpr Avp qos_class_identifier{"QoS-Class-Identifier", 1028, tgpp, number};
constexpr Avp allocation_retention_priority{"Allocation-Retention-Priority", 1034, tgpp, group};
constexpr Avp priority_level{"Priority-Level", 1046, tgpp, number};
constexpr Avp pre_emption_capability{"Pre-emption-Capability", 1047, tgpp, number};
constexpr Avp pre_emption_vulnerability{"Pre-emption-Vulnerability", 1048, tgpp, number};
constexpr Avp subscription_data{"Subscription-Data", 1400, tgpp, group};
constexpr Avp terminal_information{"Terminal-Information", 1401, tgpp, group};
constexpr Avp imei{"IMEI", 1402, tgpp, 14};
constexpr Avp ulr_flags{"ULR-Flags", 1405, tgpp, number};
constexpr Avp ula_flags{"ULA-Flags", 1406, tgpp, number};
constexpr Avp visited_plmn_id{"Visited-PLMN-Id", 1407, tgpp, 3};
constexpr Avp requested_eutran_authentication_info{"Requested-EUTRAN-Authentication-Info", 1408,
                                                   tgpp, group};
constexpr Avp requested_utran_geran_authentication_info{"Requested-UTRAN-GERAN-Authentication-Info",
                                                        1409, tgpp, group};
constexpr Avp number_of_requested_vectors{"Number-Of-Requested-Vectors", 1410, tgpp, number};
constexpr Avp re_synchronization_info{"Re-Synchronization-Info", 1411, tgpp, 30};
constexpr Avp authentication_info{"Authentication-Info", 1413, tgpp, group};
constexpr Avp e_utran_vector{"E-UTRAN-Vector", 1414, tgpp, group};
constexpr Avp utran_vector{"UTRAN-Vector", 1415, tgpp, group};
constexpr Avp geran_vector{"GERAN-Vector", 1416, tgpp, group};
constexpr Avp network_access_mode{"Network-Access-Mode", 1417, tgpp, number};
constexpr Avp item_number{"Item-Number", 1419, tgpp, number};
constexpr Avp cancellation_type{"Cancellation-Type", 1420, tgpp, number};
constexpr Avp context_identifier{"Context-Identifier", 1423, tgpp, number};
constexpr Avp subscriber_status{"Subscriber-Status", 1424, tgpp, number};
constexpr Avp access_restriction_data{"Access-Restriction-Data", 1426, tgpp, number};
constexpr Avp all_apn_configurations_included_indicator{"All-APN-Configurations-Included-Indicator",
                                                        1428, tgpp, number};
constexpr Avp apn_configuration_profile{"APN-Configuration-Profile", 1429, tgpp, group};
constexpr Avp apn_configuration{"APN-Configuration", 1430, tgpp, group};
constexpr Avp eps_subscribed_qos_profile{"EPS-Subscribed-QoS-Profile", 1431, tgpp, group};
constexpr Avp ambr{"AMBR", 1435, tgpp, group};
constexpr Avp pua_flags{"PUA-Flags", 1442, tgpp, number};
constexpr Avp rand{"RAND", 1447, tgpp, 16};
constexpr Avp xres{"XRES", 1448, tgpp, 4};
constexpr Avp autn{"AUTN", 1449, tgpp, 16};
constexpr Avp kasme{"KASME", 1450, tgpp, 32};
constexpr Avp kc{"Kc", 1453, tgpp, 8};
constexpr Avp sres{"SRES", 1454, tgpp, 4};
constexpr Avp pdn_type{"PDN-Type", 1456, tgpp, number};
constexpr Avp clr_flags{"CLR-Flags", 1638, tgpp, number, optional};

/// The groups that a message to us may have, whose insides are checked.
inline constexpr std::array groups{vendor_specific_application_id,
                                   proxy_info,
                                   experimental_result,
                                   sip_auth_data_item,
                                   supported_features,
                                   terminal_information,
                                   subscription_data,
                                   requested_eutran_authentication_info,
                                   requested_utran_geran_authentication_info};

}  // namespace avp

/// With a vendor, it goes in Experimental-Result.
struct Status {
  std::uint32_t code;
  std::uint32_t vendor = ietf;

  bool is_success() const { return code / 1000 == 2; }
  bool is_protocol_error() const { return code / 1000 == 3; }
};

namespace status {

// RFC 6733 7.1
constexpr Status success{2001};
constexpr Status command_unsupported{3001};
constexpr Status too_busy{3004};
constexpr Status loop_detected{3005};
constexpr Status application_unsupported{3007};
constexpr Status invalid_hdr_bits{3008};
constexpr Status unknown_peer{3010};
constexpr Status avp_unsupported{5001};
constexpr Status authorization_rejected{5003};
constexpr Status invalid_avp_value{5004};
constexpr Status missing_avp{5005};
constexpr Status avp_occurs_too_many_times{5009};
constexpr Status no_common_application{5010};
constexpr Status unable_to_comply{5012};
constexpr Status invalid_avp_length{5014};
constexpr Status no_common_security{5017};

// TS 29.229 6.2
constexpr Status first_registration{2001, tgpp};
constexpr Status subsequent_registration{2002, tgpp};
constexpr Status unregistered_service{2003, tgpp};
constexpr Status user_unknown{5001, tgpp};
constexpr Status identities_dont_match{5002, tgpp};
constexpr Status identity_not_registered{5003, tgpp};
constexpr Status identity_already_registered{5005, tgpp};
constexpr Status auth_scheme_not_supported{5006, tgpp};
constexpr Status error_in_assignment_type{5007, tgpp};

// TS 29.272 7.4
constexpr Status authentication_data_unavailable{4181, tgpp};
constexpr Status unknown_eps_subscription{5420, tgpp};
constexpr Status unknown_serving_node{5423, tgpp};

}  // namespace status
}  // namespace quintet::diameter
