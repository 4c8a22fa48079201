#pragma once

#include <string>
#include <vector>

#include "auc/aka/credentials.hpp"
#include "auc/subscriber/password.hpp"
#include "auc/subscriber/registrations.hpp"
#include "auc/subscriber/service_profile.hpp"

namespace quintet::auc {

/// Who a subscriber is, and what it may use. An empty field is not set.
struct Profile {
  std::string name;
  std::string msisdn;
  std::string iccid;
  std::string impi;
  std::vector<std::string> impu;
  ServiceProfile service;
  std::vector<std::string> other_msisdns;

  /// Returns all the phone numbers, with the main one first.
  std::vector<std::string> msisdns() const {
    std::vector<std::string> all = other_msisdns;
    if (!msisdn.empty()) {
      all.insert(all.begin(), msisdn);
    }
    return all;
  }

  bool operator==(const Profile&) const = default;
};

struct Subscriber {
  Imsi imsi;
  Credentials credentials;
  Sqn sqn = 0;  ///< The last SQN that was used.
  Profile profile;
  /// An edit cannot set these. They are set through `SubscriberStore::update_registrations`.
  Registrations registrations;
  /// How often its keys have been changed. It shows such a change to a reader that sees no keys.
  std::uint64_t key_changes = 0;
  /// It is read and left out together with the keys, whereas `has_password` is always right.
  Password password;
  bool has_password = false;

  bool operator==(const Subscriber&) const = default;
};

/// A subscriber as an edit has stored it.
struct Updated {
  Subscriber subscriber;
  bool created = false;
};

}  // namespace quintet::auc
