#include "storage/sim_files/inheritance.hpp"

namespace quintet::sims {

auc::Result<auc::Subscriber> with_first_apn(const Entry& entry, auc::Subscriber subscriber,
                                            const auc::Profiles& profiles) {
  if (!entry.qci && !entry.has_ip_alloc) {
    return subscriber;
  }
  profiles.resolve(subscriber);
  auc::ServiceProfile& service = subscriber.profile.service;
  std::vector<auc::Apn> apns = service.apns();
  auc::Apn& first = apns.empty() ? apns.emplace_back(auc::Apn{"internet"}) : apns.front();
  first.qci = entry.qci.value_or(first.qci);
  first.ipv4 = entry.has_ip_alloc ? entry.ipv4 : first.ipv4;
  if (apns != service.apns()) {
    service.own_apns = std::move(apns);
  }
  return service.check().map([&] { return std::move(subscriber); });
}

void inherit_what_is_equal(const Entry& entry, auc::Subscriber& subscriber,
                           const auc::Profiles& profiles) {
  auc::ServiceProfile& service = subscriber.profile.service;
  const std::shared_ptr<const auc::NamedProfile> named = profiles.find(service.profile_name());
  if (entry.fields.ambr && service.own_ambr == named->ambr) {
    service.own_ambr.reset();
  }
  if (!entry.fields.apns || !service.own_apns) {
    return;
  }
  const auto is_offered = [&](const auc::Apn& wanted) {
    return std::ranges::any_of(named->apns, [&](const auc::Apn& apn) {
      return apn.name == wanted.name && apn.slice == wanted.slice;
    });
  };
  if (entry.is_from_phone ? std::ranges::all_of(*service.own_apns, is_offered)
                          : service.own_apns == named->apns) {
    service.own_apns.reset();
  }
}

}  // namespace quintet::sims
