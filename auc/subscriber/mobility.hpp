// The rules for moving between nodes: what each procedure does to a subscriber's whereabouts.
// Store::relocate runs them.
#pragma once

#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

Result<> check_enabled(const Subscriber& subscriber);
/// Whether an MME, an SGSN or a VLR may serve it.
Result<> may_attach(const Subscriber& subscriber, Node node);

Result<> attach(Subscriber& subscriber, const Registration& registration);
/// Only the node that has it can give it up.
void purge(Subscriber& subscriber, Node node, std::string_view name);

/// Takes out of `old` the whereabouts that hold for its successor, which is null if it is removed.
/// None holds for a disabled one, and an S-CSCF's only while the identities stay.
Registrations keep_registrations(Subscriber& old, const Subscriber* successor);

/// An S-CSCF has asked for vectors (TS 29.228 6.3.1). Anyone can make it do that, so the one that
/// serves the user stays until the new one reports a login.
void expect_login(Subscriber& subscriber, Registration scscf);

/// What the values of Server-Assignment-Type come to.
enum class Assignment {
  none,
  registration,
  unregistered_user,
  deregistration,
  deregistration_keeping_name,
  failed_login,
};
/// TS 29.228 6.1.2.1.
Result<> assign(Subscriber& subscriber, Assignment assignment, Registration scscf);

}  // namespace quintet::auc
