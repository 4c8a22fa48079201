#include "auc/subscriber/mobility.hpp"

namespace quintet::auc {

Result<> check_enabled(const Subscriber& subscriber) {
  return subscriber.credentials.enabled ? Result<>() : fail(subscriber_disabled());
}

Result<> may_attach(const Subscriber& subscriber, Node node) {
  const ServiceProfile& service = subscriber.profile.service;
  if (traits_of(node).needs_apn && service.apns().empty()) {
    return fail(Code::forbidden, Cause::no_apn,
                "this subscriber has no apns, and so no packet service");
  }
  if (service.network_access_mode ==
      (node == Node::vlr ? NetworkAccessMode::only_packet : NetworkAccessMode::only_circuit)) {
    return fail(Code::forbidden, node == Node::vlr ? Cause::no_circuit : Cause::no_apn,
                fmt::format("this subscriber's network_access_mode is {}",
                            name_of(service.network_access_mode)));
  }
  return check_enabled(subscriber);
}

Result<> attach(Subscriber& subscriber, const Registration& registration) {
  return may_attach(subscriber, registration.node).map([&] {
    subscriber.registrations.enter(registration);
  });
}

void purge(Subscriber& subscriber, Node node, std::string_view name) {
  if (const Registration* const at = subscriber.registrations.at(node);
      at != nullptr && equal_ignoring_case(node == Node::amf ? at->guami : at->name, name)) {
    subscriber.registrations.leave(node);
  }
}

EditedRegistrations keep_registrations(Subscriber old, const Subscriber* successor) {
  const auto identities = [](const Profile& p) {
    return std::tie(p.msisdn, p.other_msisdns, p.impi, p.impu);
  };
  Registrations kept{.imei = old.registrations.imei};
  std::erase_if(old.registrations.entries, [&](const Registration& each) {
    const bool holds =
        successor != nullptr && successor->credentials.enabled &&
        (each.node != Node::scscf || identities(old.profile) == identities(successor->profile));
    if (holds) {
      kept.entries.push_back(each);
    }
    return holds;
  });
  const bool may_be_outdated = !kept.entries.empty() && old.profile != successor->profile;
  old.credentials = {};
  old.password = {};
  return {std::move(old), std::move(kept), may_be_outdated};
}

void expect_login(Subscriber& subscriber, Registration scscf) {
  subscriber.registrations.leave(Node::pending_scscf);
  if (subscriber.credentials.enabled && !subscriber.registrations.is_at(Node::scscf, scscf)) {
    scscf.node = Node::pending_scscf;
    scscf.is_registered = false;
    subscriber.registrations.enter(std::move(scscf));
  }
}

Result<> assign(Subscriber& subscriber, Assignment assignment, Registration scscf) {
  Registrations& registrations = subscriber.registrations;
  const bool is_serving = registrations.is_at(Node::scscf, scscf);
  const bool is_pending = registrations.is_at(Node::pending_scscf, scscf);
  const bool may_take_over = assignment == Assignment::registration && is_pending;
  if (assignment == Assignment::none) {
    return is_serving ? Result<>() : invalid("this S-CSCF does not serve this user");
  }
  if (is_pending && assignment != Assignment::unregistered_user) {
    registrations.leave(Node::pending_scscf);
  }
  if (assignment == Assignment::failed_login) {
    return {};
  }
  if (registrations.at(Node::scscf) != nullptr && !is_serving && !may_take_over) {
    return fail(Code::conflict, Cause::other_scscf, "another S-CSCF serves this user");
  }
  scscf.node = Node::scscf;
  scscf.is_registered = assignment == Assignment::registration;
  switch (assignment) {
    case Assignment::deregistration:
      registrations.leave(Node::scscf);
      return {};
    case Assignment::deregistration_keeping_name:
      if (is_serving) {
        registrations.enter(std::move(scscf));
      }
      return {};
    default:
      return check_enabled(subscriber).map([&] { registrations.enter(std::move(scscf)); });
  }
}

}  // namespace quintet::auc
