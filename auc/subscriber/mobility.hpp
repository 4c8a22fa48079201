// The rules for moving between nodes, which say what each procedure does to a subscriber's
// registrations. They run inside `SubscriberStore::update_registrations`, except for
// `keep_registrations`, which a store applies when it edits or removes a subscriber.
#pragma once

#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

Result<> check_enabled(const Subscriber& subscriber);
/// Checks that a node other than an S-CSCF may serve the subscriber.
Result<> may_attach(const Subscriber& subscriber, Node node);

Result<> attach(Subscriber& subscriber, const Registration& registration);
/// Deregisters the subscriber from `node`, but only if the node called `name` is the one that
/// serves it. An AMF names itself by its GUAMI here (TS 29.503 5.3.2.4.2).
void purge(Subscriber& subscriber, Node node, std::string_view name);

/// What an edit or a removal means for the nodes that serve a subscriber.
struct EditedRegistrations {
  /// Whether any node may have to be told.
  bool needs_notices() const { return !old.registrations.entries.empty() || may_be_outdated; }

  /// The subscriber as it was, without its keys, and with only the registrations that have ended.
  Subscriber old;
  Registrations kept;
  /// Whether the nodes in `kept` may now have old data.
  bool may_be_outdated = false;
};

/// Decides which registrations remain valid for `successor`, which is null if the subscriber is
/// removed. None remains valid for a disabled subscriber, and an S-CSCF's remains valid only if the
/// identities are unchanged.
EditedRegistrations keep_registrations(Subscriber old, const Subscriber* successor);

/// Records that an S-CSCF has asked for vectors (TS 29.228 6.3.1). Anyone can make an S-CSCF do
/// that, so the one that serves the user stays until the other reports a successful login.
void expect_login(Subscriber& subscriber, Registration scscf);

/// The values of Server-Assignment-Type, grouped by their effect on the registrations.
enum class Assignment {
  none,
  registration,
  unregistered_user,
  deregistration,
  deregistration_keeping_name,
  failed_login,
};
/// Applies a server assignment to the subscriber's registrations (TS 29.228 6.1.2.1).
Result<> assign(Subscriber& subscriber, Assignment assignment, Registration scscf);

}  // namespace quintet::auc
