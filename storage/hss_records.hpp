// The stored forms of a service profile, whereabouts and cancellations: see docs/storage.md.
#pragma once

#include "auc/cancellation.hpp"

namespace quintet::storage {

/// Empty for the default one.
std::string encode_service(const auc::ServiceProfile& service);
auc::ServiceProfile decode_service(std::string_view record);

std::string encode_whereabouts(const auc::Whereabouts& whereabouts);
auc::Whereabouts decode_whereabouts(std::string_view record);

/// Of the subscriber it keeps only the identities.
std::string encode_cancellation(const auc::Cancellation& cancellation);
auc::Cancellation decode_cancellation(std::string_view record);

}  // namespace quintet::storage
