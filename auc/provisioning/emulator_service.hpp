// An administrator's requests to the emulator: its rules, and the reset of a throwaway server.
#pragma once

#include "auc/emulator/emulator.hpp"
#include "auc/history/audit.hpp"

namespace quintet::auc {

class SubscriberStore;

/// Thread-safe.
class EmulatorService {
 public:
  EmulatorService(Emulator& emulator, SubscriberStore& store, Timeline& timeline, AuditLog& audit)
      : emulator_(emulator), store_(store), timeline_(timeline), audit_(audit) {}

  Result<> check_allowed(const Requester& who) const;
  Result<RulePointer> add_rule(const Requester& who, Rule rule);
  Result<std::vector<Emulator::Entry>> list_rules(const Requester& who) const;
  /// Removes one rule, or all of them.
  Result<> remove_rules(const Requester& who, std::optional<std::uint64_t> id);

  /// Notes the state that `reset` goes back to. It blocks.
  void remember();
  void reset(const Requester& who, Done<> done);

 private:
  Emulator& emulator_;
  SubscriberStore& store_;
  Timeline& timeline_;
  AuditLog& audit_;
};

}  // namespace quintet::auc
