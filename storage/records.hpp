// Subscribers and clients as stored: see docs/storage.md. Decoding throws StorageError.
#pragma once

#include "auc/client.hpp"
#include "auc/subscriber.hpp"
#include "storage/encoding.hpp"
#include "storage/keyring.hpp"

namespace quintet::storage {

/// Everything but the IMSI and the counter, with the keys sealed.
std::string encode_subscriber(const auc::Subscriber& subscriber, Keyring& keyring);

/// Leaves the keys sealed.
auc::Subscriber decode_without_keys(auc::Imsi imsi, std::string_view record);

/// Unseals the keys, and does not read the profile.
auc::Credentials decode_credentials(auc::Imsi imsi, std::string_view record, Keyring& keyring);

/// Both of those.
auc::Subscriber decode_subscriber(auc::Imsi imsi, std::string_view record, Keyring& keyring);

/// With the IMSI, the counter and the whereabouts. `record` is then its encode_subscriber.
void write_whole(Encoder& out, const auc::Subscriber& subscriber, Keyring& keyring);
auc::Subscriber read_whole(Decoder& in, Keyring& keyring, std::string_view& record);

/// Everything but the name.
std::string encode_client(const auc::Client& client);
auc::Client decode_client(std::string_view name, std::string_view record);

}  // namespace quintet::storage
