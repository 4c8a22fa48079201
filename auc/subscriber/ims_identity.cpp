#include "auc/subscriber/ims_identity.hpp"

namespace quintet::auc {

std::string impi_of(const Subscriber& subscriber) {
  return subscriber.profile.impi.empty() ? derived_impi(subscriber.imsi) : subscriber.profile.impi;
}

std::vector<std::string> impu_of(const Subscriber& subscriber) {
  if (!subscriber.profile.impu.empty()) {
    return subscriber.profile.impu;
  }
  std::vector<std::string> identities{"sip:" + derived_impi(subscriber.imsi)};  // TS 23.003 13.4B
  for (const std::string& msisdn : subscriber.profile.msisdns()) {
    const std::string number = msisdn.starts_with('+') ? msisdn : "+" + msisdn;
    identities.push_back("sip:" + number + "@" + home_domain(subscriber.imsi));
    identities.push_back("tel:" + number);
  }
  return identities;
}

bool owns(const Subscriber& subscriber, std::string_view identity, std::string_view realm) {
  std::vector<std::string> own = impu_of(subscriber);
  if (subscriber.profile.impu.empty()) {
    own.push_back("sip:" + impi_of(subscriber));
    std::vector<std::string> users{subscriber.imsi.text()};
    for (const std::string& msisdn : subscriber.profile.msisdns()) {
      const std::string digits(without_plus(msisdn));
      users.insert(users.end(), {digits, "+" + digits});
      own.push_back("tel:" + digits);
    }
    for (const std::string& user : users) {
      own.push_back(fmt::format("sip:{}@{}", user, home_domain(subscriber.imsi)));
      own.push_back(fmt::format("sip:{}@{}", user, realm));
    }
  }
  return std::ranges::count(own, normal_impu(identity), normal_impu) > 0;
}

std::vector<std::string> implicit_set(const Subscriber& subscriber, std::string_view identity,
                                      std::string_view realm) {
  if (!subscriber.profile.impu.empty()) {
    return subscriber.profile.impu;
  }
  std::vector<std::string> set;
  const auto add = [&](std::string uri) {
    if (std::ranges::count(set, normal_impu(uri), normal_impu) == 0) {
      set.push_back(std::move(uri));
    }
  };
  const std::string domain = realm.empty() ? home_domain(subscriber.imsi) : std::string(realm);
  // Both forms are listed, because an S-CSCF compares numbers exactly as they are dialled.
  for (const std::string& msisdn : subscriber.profile.msisdns()) {
    const std::string digits(without_plus(msisdn));
    for (const std::string& number : {msisdn, "+" + digits, digits}) {
      add(fmt::format("sip:{}@{}", number, domain));
      add("tel:" + number);
    }
  }
  if (!identity.empty()) {
    add(normal_impu(identity));
  }
  add(fmt::format("sip:{}@{}", subscriber.imsi.text(), domain));
  std::ranges::for_each(impu_of(subscriber), add);
  return set;
}

}  // namespace quintet::auc
