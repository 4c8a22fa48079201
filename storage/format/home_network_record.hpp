// The stored form of what all subscribers share: see docs/storage.md.
#pragma once

#include "auc/subscriber/home_network.hpp"
#include "storage/sealing/keyring.hpp"

namespace quintet::storage {

/// The private keys are sealed.
std::string encode_home_network(const auc::HomeNetwork& network, Keyring& keyring);
/// An empty record is that of a store which has never had one. Throws StorageError for a bad one.
auc::HomeNetwork decode_home_network(std::string_view record, Keyring& keyring);

}  // namespace quintet::storage
