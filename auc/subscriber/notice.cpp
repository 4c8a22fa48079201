#include "auc/subscriber/notice.hpp"

#include <algorithm>

#include "auc/subscriber/mobility.hpp"

namespace quintet::auc {
namespace {

using Reason = Notice::Reason;

std::optional<Reason> update_if(bool has_changed) {
  return has_changed ? std::optional(Reason::updated) : std::nullopt;
}

// An MME takes a new list of APNs, but changes no bearer for it (TS 29.272 5.2.2.1.2).
bool only_adds(const std::vector<Apn>& before, const std::vector<Apn>& after) {
  return before.size() <= after.size() && std::equal(before.begin(), before.end(), after.begin());
}

}  // namespace

std::optional<Reason> notice_after_edit(const Registration& registration, const Profile& before,
                                        const Subscriber& after) {
  const ServiceProfile& was = before.service;
  const ServiceProfile& is = after.profile.service;
  if (registration.interface == Interface::cx) {
    return update_if(registration.node == Node::scscf && was.ifc() != is.ifc());
  }
  if (!may_attach(after, registration.node)) {
    return Reason::withdrawn;
  }
  const bool has_new_numbers = before.msisdns() != after.profile.msisdns();
  const bool has_new_apns = was.apns() != is.apns();
  if (registration.interface == Interface::gsup) {
    // InsertSubscriberData can replace a number, but has no way to remove one.
    if (has_new_numbers && after.profile.msisdn.empty()) {
      return Reason::detached;
    }
    return update_if(before.msisdn != after.profile.msisdn ||
                     (registration.node == Node::sgsn && has_new_apns));
  }
  // An AMF reads a subscriber's slices and DNNs only when the phone registers.
  const bool is_amf = registration.node == Node::amf;
  if (was.access_restriction_data() != is.access_restriction_data() ||
      was.network_access_mode != is.network_access_mode ||
      (is_amf ? has_new_apns : !only_adds(was.distinct_apns(), is.distinct_apns()))) {
    return Reason::detached;
  }
  return update_if(has_new_numbers || has_new_apns || was.ambr() != is.ambr());
}

}  // namespace quintet::auc
