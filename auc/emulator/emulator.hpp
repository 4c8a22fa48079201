// Holds the rules, and applies them for the services. With no rule, a request pays one load.
#pragma once

#include <random>

#include "auc/base/budget.hpp"
#include "auc/base/completion.hpp"
#include "auc/emulator/rule.hpp"
#include "auc/emulator/seeded_rands.hpp"
#include "auc/history/timeline.hpp"

namespace quintet::auc {

struct EmulatorSettings {
  bool allows_rules = false;
  /// Whether the store ends with the process. Only then may a RAND be chosen, or be made again.
  bool is_throwaway = false;
  std::optional<std::uint64_t> seed;
};

/// Thread-safe.
class Emulator {
 public:
  static constexpr std::size_t max_rules = 256;
  static constexpr std::size_t max_delayed = 10'000;

  Emulator(const EmulatorSettings& settings, Timeline& timeline);

  const EmulatorSettings& settings() const { return settings_; }
  /// Returns null if there is no seed.
  SeededRands* rands() { return rands_ ? &*rands_ : nullptr; }

  struct Entry {
    RulePointer rule;
    std::uint64_t matches = 0;
    std::uint64_t hits = 0;
  };
  /// Checks that these settings allow the rule.
  static Result<> check(const Rule& rule, const EmulatorSettings& settings);
  Result<RulePointer> add(Rule rule);
  /// Removes one rule, or all of them. Returns how many it has removed.
  std::size_t remove(std::optional<std::uint64_t> id);
  std::vector<Entry> entries() const;
  std::size_t rule_count() const { return rule_count_.load(std::memory_order_relaxed); }
  std::uint64_t hits() const { return hits_; }

  /// `reset` puts the rules back as they were at `remember`, and starts the RANDs again.
  void remember();
  void reset();

  bool watches(const Requester& who) const { return rule_count() > 0 && who.interface; }
  /// Returns the first rule that acts on this request, or null. It counts that as a hit.
  RulePointer rule_for(const Requester& who, Imsi imsi, Alterable answer = {});
  /// Fails `next` or delays it, as the rule says. Any other rule, or none, lets it go on at once.
  void obstruct(const RulePointer& rule, Executor& executor, Done<> next);

  /// Applies the rules to a request that asks for no vector. Unless one ends it, `resume` gets the
  /// requester and the completion to go on with.
  template <class T>
  void intercept(const Requester& who, Imsi imsi, Done<T> done, auto resume) {
    obstruct(rule_for(who, imsi), who.executor,
             [who = who.past_the_rules(), done = std::move(done), resume](const Result<>& passed) {
               if (!fails(passed, done)) {
                 resume(who, done);
               }
             });
  }

 private:
  struct State {
    std::vector<Entry> entries;
    std::uint64_t last_id = 0;
    std::mt19937_64 chance;
  };

  const EmulatorSettings settings_;
  Timeline& timeline_;
  std::optional<SeededRands> rands_;
  Budget delayed_{max_delayed};
  std::atomic<std::size_t> rule_count_ = 0;
  std::atomic<std::uint64_t> hits_ = 0;
  std::atomic<std::uint64_t> resets_ = 0;

  mutable std::mutex mutex_;
  State state_;
  State remembered_;
};

}  // namespace quintet::auc
