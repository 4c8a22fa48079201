#include "auc/ims_identity.hpp"

#include "auc/plmn.hpp"

namespace quintet::auc {
namespace {

// TS 23.003 13.2
std::string home_domain(Imsi imsi) {
  return "ims." + Plmn::home_of(imsi).domain();
}

// TS 23.003 13.3
std::string derived_impi(Imsi imsi) {
  return imsi.text() + "@" + home_domain(imsi);
}

}  // namespace

std::string impi_of(const Subscriber& subscriber) {
  return subscriber.profile.impi.empty() ? derived_impi(subscriber.imsi) : subscriber.profile.impi;
}

std::vector<std::string> impu_of(const Subscriber& subscriber) {
  if (!subscriber.profile.impu.empty()) {
    return subscriber.profile.impu;
  }
  std::vector<std::string> identities{"sip:" + derived_impi(subscriber.imsi)};  // 13.4B
  if (const std::string& msisdn = subscriber.profile.msisdn; !msisdn.empty()) {
    const std::string number = msisdn.starts_with('+') ? msisdn : "+" + msisdn;
    identities.push_back("sip:" + number + "@" + home_domain(subscriber.imsi));
    identities.push_back("tel:" + number);
  }
  return identities;
}

}  // namespace quintet::auc
