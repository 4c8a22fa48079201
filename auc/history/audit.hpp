#pragma once

#include "auc/clients/requester.hpp"

namespace quintet::auc {

/// Records who did each administrative act. Any thread may write to it.
class AuditLog {
 public:
  virtual ~AuditLog() = default;

  /// `action` is a fixed name such as subscriber.edit. `words` complete the sentence
  /// "client <name> ...".
  virtual void write(const Requester& who, std::string_view action, std::string_view words) = 0;
};

}  // namespace quintet::auc
