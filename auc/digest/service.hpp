// Digest AKA for a server that keeps no state: one verdict for each request that it receives.
#pragma once

#include "auc/digest/verdict.hpp"
#include "auc/vector_service.hpp"

namespace quintet::auc::digest {

/// Thread-safe.
class Service {
 public:
  /// Servers that share a store must share `key`, and use it for nothing else.
  Service(Store& store, VectorService& vectors, ChallengeLimits limits, const Secret<32>& key)
      : store_(store), vectors_(vectors), challenges_(store.challenges(limits)), key_(key) {}

  /// Calls `done` on `executor`, perhaps before returning. An error is a fault of the call itself:
  /// its terms, the caller's rights, a rate limit or the store.
  void authenticate(std::shared_ptr<Caller> caller, Request&& request, Executor& executor,
                    Done<Verdict> done);

  std::uint64_t verdicts(Algorithm algorithm, Reason reason) const {
    return verdicts_.total(cell(algorithm, reason));
  }
  std::size_t pending_challenges() { return challenges_->size(); }

 private:
  class Login;

  static std::size_t cell(Algorithm algorithm, Reason reason) {
    return algorithm.rank() * names<Reason>.size() + static_cast<std::size_t>(reason);
  }

  Store& store_;
  VectorService& vectors_;
  std::unique_ptr<Challenges> challenges_;
  Secret<32> key_;
  Tally<Algorithm::count * names<Reason>.size()> verdicts_;
};

}  // namespace quintet::auc::digest
