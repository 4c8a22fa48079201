// Passes GSUP messages from one node to another by its IPA name, as for a handover between MSCs, or
// for a short message to or from an SMSC.
#pragma once

#include <memory>

#include "api/gsup/hlr/call.hpp"

namespace quintet::gsup {

/// The procedures of the HLR itself are never passed on, so no node can speak to another in our
/// name.
bool is_for_another_node(const Message& message);

/// Passes the message on, or answers with a routing error. It ends the call.
void route(peers::Session& from, const std::shared_ptr<Call>& call, auc::Imsi imsi);

}  // namespace quintet::gsup
