// A subscriber's IMS identities: the stored ones, or those that follow from its IMSI and MSISDN.
#pragma once

#include "auc/subscriber.hpp"

namespace quintet::auc {

std::string impi_of(const Subscriber& subscriber);
std::vector<std::string> impu_of(const Subscriber& subscriber);

/// The IMSI that a user name is, or has before its "@".
std::optional<Imsi> imsi_in_username(std::string_view username);

/// In the form that IMPIs are compared in: with the domain in lower case.
std::string normal_impi(std::string_view impi);

/// Whether `identity`, a URI or a SIP address around one, is among the subscriber's IMPUs. With
/// none stored, its IMPI is one too, and so are its IMSI and MSISDN at home or in `realm`.
bool owns(const Subscriber& subscriber, std::string_view identity, std::string_view realm);

/// What follows the @ of an IMPI or a URI. Empty if it has none.
std::string domain_of(std::string_view identity);

/// The IMPUs that are registered together with `identity`, which the subscriber owns in `realm`.
/// The first is its default, so the phone number comes first.
std::vector<std::string> implicit_set(const Subscriber& subscriber, std::string_view identity,
                                      std::string_view realm);

/// For an index. Whoever owns `identity` has this word among its own, or as its IMSI.
std::string index_word(std::string_view identity);
std::vector<std::string> index_words(const Subscriber& subscriber);

}  // namespace quintet::auc
