// The commands, AVPs and results of the base protocol. Each application has a dictionary of its
// own.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace quintet::diameter {

constexpr std::uint32_t ietf = 0;
constexpr std::uint32_t tgpp = 10415;

/// The Application-Ids that belong to no application (RFC 6733 2.4).
constexpr std::uint32_t base_application = 0;
constexpr std::uint32_t relay_application = UINT32_MAX;

struct Command {
  std::uint32_t code;
  std::string_view name;  ///< The abbreviation of its request, for the log.
};

namespace command {
constexpr Command capabilities_exchange{257, "CER"};
constexpr Command device_watchdog{280, "DWR"};
constexpr Command disconnect_peer{282, "DPR"};
}  // namespace command

struct Avp {
  std::string_view name;
  std::uint32_t code;
  std::uint32_t vendor;
  std::size_t min_size;
  /// Whether the AVP is sent with the M bit.
  bool is_mandatory = true;
};

namespace avp {

// These name the values of `min_size` for each type of AVP, and a value of `is_mandatory`.
constexpr std::size_t group = 0;
constexpr std::size_t text = 1;
constexpr std::size_t number = 4;
constexpr std::size_t address = 6;
constexpr bool optional = false;

// RFC 6733 4.5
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

inline constexpr std::array base_groups{vendor_specific_application_id, proxy_info,
                                        experimental_result};

}  // namespace avp

/// A result code. It is sent in Experimental-Result if it has a vendor, and otherwise in
/// Result-Code.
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
constexpr Status election_lost{4003};
constexpr Status avp_unsupported{5001};
constexpr Status authorization_rejected{5003};
constexpr Status invalid_avp_value{5004};
constexpr Status missing_avp{5005};
constexpr Status avp_occurs_too_many_times{5009};
constexpr Status no_common_application{5010};
constexpr Status unable_to_comply{5012};
constexpr Status invalid_avp_length{5014};
constexpr Status no_common_security{5017};

}  // namespace status
}  // namespace quintet::diameter
