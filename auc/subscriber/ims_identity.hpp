// A subscriber's IMS identities: the stored ones, or those that follow from its IMSI and MSISDN.
#pragma once

#include "auc/identity/ims_uri.hpp"
#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

std::string impi_of(const Subscriber& subscriber);
std::vector<std::string> impu_of(const Subscriber& subscriber);

/// Whether `identity`, a URI or a SIP address that contains one, is among the subscriber's IMPUs.
/// If the subscriber has no stored IMPUs, its IMPI counts as one, and so do its IMSI and its MSISDN
/// in its home domain or in `realm`.
bool owns(const Subscriber& subscriber, std::string_view identity, std::string_view realm);

/// The IMPUs that are registered together with `identity`, which the subscriber owns in `realm`.
/// The first is its default, so the phone number comes first.
std::vector<std::string> implicit_set(const Subscriber& subscriber, std::string_view identity,
                                      std::string_view realm);

inline Error unknown_impu() {
  return {Code::unknown_subscriber, "no subscriber has this impu"};
}

}  // namespace quintet::auc
