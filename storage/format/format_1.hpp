// Reads the positional records of format 1, which version 0.1.0 wrote. This version never writes
// them, but a store keeps each one until that record is next changed.
#pragma once

#include "auc/clients/client.hpp"
#include "auc/subscriber/subscriber.hpp"

namespace quintet::storage::format_1 {

/// Fills in all but the keys, and returns the keys still sealed.
std::string_view read_subscriber(std::string_view record, auc::Subscriber& subscriber);
/// Fills in the keys. `plaintext` is the decrypted form of what `read_subscriber` returned.
void read_keys(std::string_view plaintext, auc::Credentials& credentials);

auc::Registrations read_registrations(std::string_view record);
auc::Client read_client(std::string_view record);

}  // namespace quintet::storage::format_1
