#pragma once

#include "auc/base/completion.hpp"
#include "auc/base/fair_queue.hpp"
#include "auc/digest/challenge_table.hpp"

namespace quintet::auc::digest {

/// The interface to a ChallengeTable, which may be in this process or shared between servers. Its
/// methods follow the rules for completions in auc/store/store.hpp.
class Challenges {
 public:
  virtual ~Challenges() = default;

  virtual void add(ClientId client, const ChallengeId& id, Challenge challenge,
                   ChallengeTable::Holder holder, Done<> done) = 0;
  virtual void use(ClientId client, const ChallengeId& id, std::uint32_t nc,
                   std::string_view cnonce, Done<std::optional<Challenge>> done) = 0;
  virtual void remove(ClientId client, const ChallengeId& id,
                      Done<std::optional<Challenge>> done) = 0;

  /// Counts the challenges that this server has added and has not seen end.
  virtual std::size_t size() = 0;
};

class LocalChallenges final : public Challenges {
 public:
  explicit LocalChallenges(ChallengeLimits limits) : table_(limits) {}

  void add(ClientId /*client*/, const ChallengeId& id, Challenge challenge,
           ChallengeTable::Holder holder, Done<> done) override {
    table_.add(id, std::move(challenge), holder, Clock::now());
    done({});
  }
  void use(ClientId /*client*/, const ChallengeId& id, std::uint32_t nc, std::string_view cnonce,
           Done<std::optional<Challenge>> done) override {
    done(table_.use(id, nc, cnonce, Clock::now()));
  }
  void remove(ClientId /*client*/, const ChallengeId& id,
              Done<std::optional<Challenge>> done) override {
    done(table_.remove(id, Clock::now()));
  }
  std::size_t size() override { return table_.size(Clock::now()); }

 private:
  ChallengeTable table_;
};

}  // namespace quintet::auc::digest
