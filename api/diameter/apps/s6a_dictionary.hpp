// The commands, AVPs and results of S6a and S6d (TS 29.272).
#pragma once

#include "api/diameter/apps/cx_dictionary.hpp"

namespace quintet::diameter {

constexpr std::uint32_t s6a_application = 16'777'251;

namespace command {
constexpr Command update_location{316, "ULR"};
constexpr Command cancel_location{317, "CLR"};
constexpr Command authentication_information{318, "AIR"};
constexpr Command insert_subscriber_data{319, "IDR"};
constexpr Command purge_ue{321, "PUR"};
constexpr Command notify{323, "NOR"};
}  // namespace command

namespace avp {
// TS 29.272 7.3, with the AVPs that it takes from other documents
constexpr Avp service_selection{"Service-Selection", 493, ietf, text};
constexpr Avp max_requested_bandwidth_dl{"Max-Requested-Bandwidth-DL", 515, tgpp, number};
constexpr Avp max_requested_bandwidth_ul{"Max-Requested-Bandwidth-UL", 516, tgpp, number};
constexpr Avp extended_max_requested_bw_dl{"Extended-Max-Requested-BW-DL", 554, tgpp, number,
                                           optional};
constexpr Avp extended_max_requested_bw_ul{"Extended-Max-Requested-BW-UL", 555, tgpp, number,
                                           optional};
constexpr Avp msisdn{"MSISDN", 701, tgpp, text};
constexpr Avp served_party_ip_address{"Served-Party-IP-Address", 848, tgpp, address};
constexpr Avp qos_class_identifier{"QoS-Class-Identifier", 1028, tgpp, number};
constexpr Avp rat_type{"RAT-Type", 1032, tgpp, number, optional};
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
constexpr Avp a_msisdn{"A-MSISDN", 1643, tgpp, text, optional};
}  // namespace avp

namespace status {
// TS 29.272 7.4
constexpr Status authentication_data_unavailable{4181, tgpp};
constexpr Status unknown_eps_subscription{5420, tgpp};
constexpr Status rat_not_allowed{5421, tgpp};
constexpr Status unknown_serving_node{5423, tgpp};
}  // namespace status

}  // namespace quintet::diameter
