// The commands, AVPs and results of Cx (TS 29.229). S6a and SWx use some of them too.
#pragma once

#include "api/diameter/codec/dictionary.hpp"

namespace quintet::diameter {

constexpr std::uint32_t cx_application = 16'777'216;

namespace command {
constexpr Command user_authorization{300, "UAR"};
constexpr Command server_assignment{301, "SAR"};
constexpr Command location_info{302, "LIR"};
constexpr Command multimedia_auth{303, "MAR"};
constexpr Command registration_termination{304, "RTR"};
constexpr Command push_profile{305, "PPR"};
}  // namespace command

namespace avp {
// TS 29.229 6.3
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
constexpr Avp supported_features{"Supported-Features", 628, tgpp, group, optional};
constexpr Avp feature_list_id{"Feature-List-ID", 629, tgpp, number, optional};
constexpr Avp feature_list{"Feature-List", 630, tgpp, number, optional};
constexpr Avp originating_request{"Originating-Request", 633, tgpp, number};
constexpr Avp sip_digest_authenticate{"SIP-Digest-Authenticate", 635, tgpp, group, optional};

// RFC 4740 9.5
constexpr Avp digest_realm{"Digest-Realm", 104, ietf, text};
constexpr Avp digest_qop{"Digest-QoP", 110, ietf, text};
constexpr Avp digest_algorithm{"Digest-Algorithm", 111, ietf, text};
constexpr Avp digest_ha1{"Digest-HA1", 121, ietf, text};
}  // namespace avp

namespace status {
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
}  // namespace status

}  // namespace quintet::diameter
