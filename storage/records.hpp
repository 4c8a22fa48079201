// Subscribers and clients as stored: see docs/storage.md. Decoding throws StorageError.
#pragma once

#include "auc/client.hpp"
#include "auc/subscriber.hpp"
#include "storage/keyring.hpp"

namespace quintet::storage {

/// Everything but the IMSI and the counter, with the keys sealed.
std::string encode_subscriber(const auc::Subscriber& subscriber, Keyring& keyring);

/// Leaves the keys sealed.
auc::Subscriber decode_without_keys(auc::Imsi imsi, std::string_view record);

/// Unseals the keys, and does not read the profile.
auc::Credentials decode_credentials(auc::Imsi imsi, std::string_view record, Keyring& keyring);

/// Everything but the name.
std::string encode_client(const auc::Client& client);
auc::Client decode_client(std::string_view name, std::string_view record);

}  // namespace quintet::storage
