#include "auc/emulator/emulator.hpp"

#include "auc/crypto/random.hpp"

namespace quintet::auc {

Emulator::Emulator(const EmulatorSettings& settings, Timeline& timeline)
    : settings_(settings),
      timeline_(timeline),
      state_{.chance = std::mt19937_64(settings.seed.value_or(random_value<std::uint64_t>()))},
      remembered_(state_) {
  if (settings.seed) {
    rands_.emplace(*settings.seed);
  }
}

Result<> Emulator::check(const Rule& rule, const EmulatorSettings& settings) {
  if (rule.action == RuleAction::fixed_rand && !settings.is_throwaway) {
    return fail(Code::forbidden,
                "fixed_rand needs --store memory, because a chosen RAND gives away the keys of a "
                "recorded session");
  }
  return rule.check();
}

Result<RulePointer> Emulator::add(Rule rule) {
  return check(rule, settings_).and_then([&]() -> Result<RulePointer> {
    const std::lock_guard lock(mutex_);
    if (state_.entries.size() == max_rules) {
      return fail(Code::conflict, "there are {} rules, the most allowed; remove some", max_rules);
    }
    rule.id = ++state_.last_id;
    state_.entries.push_back({std::make_shared<const Rule>(std::move(rule))});
    rule_count_ = state_.entries.size();
    return state_.entries.back().rule;
  });
}

std::size_t Emulator::remove(std::optional<std::uint64_t> id) {
  const std::lock_guard lock(mutex_);
  const std::size_t removed =
      std::erase_if(state_.entries, [&](const Entry& each) { return !id || each.rule->id == id; });
  rule_count_ = state_.entries.size();
  return removed;
}

std::vector<Emulator::Entry> Emulator::entries() const {
  const std::lock_guard lock(mutex_);
  return state_.entries;
}

void Emulator::remember() {
  const std::lock_guard lock(mutex_);
  remembered_ = state_;
}

void Emulator::reset() {
  ++resets_;
  if (rands_) {
    rands_->reset();
  }
  const std::lock_guard lock(mutex_);
  state_ = remembered_;
  rule_count_ = state_.entries.size();
}

RulePointer Emulator::rule_for(const Requester& who, Imsi imsi, Alterable answer) {
  if (!watches(who)) {
    return nullptr;
  }
  const std::lock_guard lock(mutex_);
  for (Entry& entry : state_.entries) {
    const Rule& rule = *entry.rule;
    if (entry.hits != rule.times && rule.matches(who, imsi, answer) &&
        ++entry.matches > rule.skip &&
        std::bernoulli_distribution(rule.probability)(state_.chance)) {
      ++entry.hits;
      ++hits_;
      timeline_.add(*who.caller, imsi, event::RuleApplied{rule.id, name_of(rule.action)});
      return entry.rule;
    }
  }
  return nullptr;
}

void Emulator::obstruct(const RulePointer& rule, Executor& executor, Done<> next) {
  if (!rule || rule->alters_vectors()) {
    next({});
  } else if (rule->action != RuleAction::delay) {
    next(fail(rule->error()));
  } else if (const Budget::Share share = delayed_.take(1)) {
    ++executor.delayed_requests;
    executor.after(
        rule->delay, [this, share, &executor, resets = resets_.load(), next = std::move(next)] {
          --executor.delayed_requests;
          // A request from before a reset would spoil the test that has begun since.
          next(resets == resets_
                   ? Result<>()
                   : fail(Code::unavailable, Cause::rule, "the emulator was reset meanwhile"));
        });
  } else {
    next(fail(Code::unavailable, Cause::rule,
              fmt::format("the emulator's rules are delaying {} requests, the most allowed",
                          max_delayed)));
  }
}

}  // namespace quintet::auc
