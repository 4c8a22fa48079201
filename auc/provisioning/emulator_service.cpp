#include "auc/provisioning/emulator_service.hpp"

#include "auc/base/text.hpp"
#include "auc/provisioning/administration.hpp"
#include "auc/store/subscriber_store.hpp"

namespace quintet::auc {

Result<> EmulatorService::check_allowed(const Requester& who) const {
  if (!emulator_.settings().allows_rules) {
    return fail(Code::forbidden,
                "rules make the server misbehave, so it must be started with --emulate");
  }
  return check_admin(*who.caller);
}

Result<RulePointer> EmulatorService::add_rule(const Requester& who, Rule rule) {
  return check_allowed(who)
      .and_then([&] { return emulator_.add(std::move(rule)); })
      .map([&](RulePointer added) {
        audit_.write(who, "rule.add",
                     fmt::format("added rule {} ({}), so the server misbehaves on purpose",
                                 added->id, name_of(added->action)));
        return added;
      });
}

Result<std::vector<Emulator::Entry>> EmulatorService::list_rules(const Requester& who) const {
  return check_allowed(who).map([&] { return emulator_.entries(); });
}

Result<> EmulatorService::remove_rules(const Requester& who, std::optional<std::uint64_t> id) {
  return check_allowed(who).and_then([&]() -> Result<> {
    const std::size_t removed = emulator_.remove(id);
    if (id && removed == 0) {
      return fail(Code::not_found, "no rule has this id");
    }
    audit_.write(who, "rule.remove",
                 "removed " + (id ? fmt::format("rule {}", *id) : counted(removed, "rule")));
    return {};
  });
}

void EmulatorService::remember() {
  if (emulator_.settings().is_throwaway) {
    store_.remember();
    emulator_.remember();
    timeline_.clear();
  }
}

void EmulatorService::reset(const Requester& who, Done<> done) {
  if (!emulator_.settings().is_throwaway) {
    done(fail(Code::forbidden, "a reset repeats SQNs, so it needs a server with --store memory"));
    return;
  }
  const auto reset_the_rest = [this, who] {
    emulator_.reset();
    timeline_.clear();
    audit_.write(who, "reset", "reset the subscribers, profiles, counters and rules");
  };
  if (admit_admin(who, done)) {
    store_.reset(record_and_resume(who, reset_the_rest, std::move(done)));
  }
}

}  // namespace quintet::auc
