#pragma once

#include <string>
#include <vector>

#include "auc/aka/credentials.hpp"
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

  bool operator==(const Profile&) const = default;
};

struct Subscriber {
  Imsi imsi;
  Credentials credentials;
  Sqn sqn = 0;  ///< the last one used
  Profile profile;
  Registrations registrations;  ///< which only Store::relocate changes

  bool operator==(const Subscriber&) const = default;
};

/// A subscriber as an edit has stored it.
struct Updated {
  Subscriber subscriber;
  bool created = false;
};

}  // namespace quintet::auc
