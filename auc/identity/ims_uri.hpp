// The syntax of IMS identities (TS 23.003 13). An IMPI is a private identity, which names a SIM.
// An IMPU is a public identity: a SIP or tel URI that others can call.
#pragma once

#include <optional>
#include <string>

#include "auc/identity/imsi.hpp"

namespace quintet::auc {

/// The domain that a phone derives from its IMSI (13.2).
std::string home_domain(Imsi imsi);
/// The IMPI that a phone derives from its IMSI (13.3).
std::string derived_impi(Imsi imsi);
/// Returns the IMSI if the user name is one, or has one before its "@".
std::optional<Imsi> imsi_in_username(std::string_view username);

/// The form in which IMPIs are compared, with the domain in lower case.
std::string normal_impi(std::string_view impi);
/// The form in which IMPUs are compared. It drops what does not tell two users apart: a display
/// name, parameters, case outside the user part (RFC 3261 19.1.4), and the s of sips.
std::string normal_impu(std::string_view uri);

/// What follows the @ of an IMPI or a URI. It is empty if there is no @.
std::string domain_of(std::string_view identity);
std::string_view without_plus(std::string_view number);

/// The digits of a public identity that is a number, and otherwise its normal form.
std::string index_key(std::string_view identity);

}  // namespace quintet::auc
