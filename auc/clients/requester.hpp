#pragma once

#include "auc/base/completion.hpp"
#include "auc/base/interface.hpp"
#include "auc/clients/client_registry.hpp"

namespace quintet::auc {

/// Who makes a request of a service, and where the answer goes.
struct Requester {
  std::shared_ptr<Caller> caller;
  /// The service calls the request's completion on this thread.
  Executor& executor;
  /// The caller's IP address, for the audit log. Only administrative requests need it.
  std::string address;
  /// The emulator's rules apply only to a request that says which interface it came by.
  std::optional<Interface> interface;
  std::string_view procedure;

  Requester past_the_rules() const { return {caller, executor, address}; }
};

}  // namespace quintet::auc
