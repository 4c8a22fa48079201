// What all subscribers share. It is small, so a store keeps it as one record, and each server has
// all of it in memory.
#pragma once

#include <map>

#include "auc/crypto/ecies.hpp"
#include "auc/subscriber/service_profile.hpp"

namespace quintet::auc {

/// A key with which cards conceal their identities.
struct HomeKey {
  bool operator==(const HomeKey&) const = default;

  EciesPrivateKey private_key;
  /// If Quintet has made the key, nobody has a copy of it.
  bool is_generated = false;
};

struct HomeNetwork {
  bool operator==(const HomeNetwork&) const = default;

  /// The ids are from 1 to 255.
  std::map<std::uint8_t, HomeKey> keys;
  /// The default profile is here only once it has been edited.
  std::map<std::string, NamedProfile> profiles;
};

}  // namespace quintet::auc
