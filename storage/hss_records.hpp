// The stored forms of a service profile and of whereabouts: see docs/storage.md.
#pragma once

#include "auc/subscriber.hpp"

namespace quintet::storage {

/// Empty for the default one.
std::string encode_service(const auc::ServiceProfile& service);
auc::ServiceProfile decode_service(std::string_view record);

std::string encode_whereabouts(const auc::Whereabouts& whereabouts);
auc::Whereabouts decode_whereabouts(std::string_view record);

}  // namespace quintet::storage
