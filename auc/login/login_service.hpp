// Runs Digest, with AKA or a password, on behalf of a SIP or HTTP server that keeps no state. That
// server passes on each request that it receives, and gets one verdict for it.
#pragma once

#include "auc/digest/challenges.hpp"
#include "auc/digest/verdict.hpp"
#include "auc/hss/hss_service.hpp"

namespace quintet::auc::digest {

/// Thread-safe.
class LoginService {
 public:
  /// Servers that share a store must share `key`, and use it for nothing else.
  LoginService(std::unique_ptr<Challenges> challenges, Admission& admission, VectorService& vectors,
               HssService& hss, Timeline& timeline, const Secret<32>& key)
      : challenges_(std::move(challenges)),
        admission_(admission),
        vectors_(vectors),
        hss_(hss),
        timeline_(timeline),
        key_(key) {}

  /// A denial is a verdict, not an error. An error is a fault of the call itself: its terms, the
  /// caller's rights, a rate limit or the store.
  void authenticate(Requester who, Request&& request, Done<Verdict> done);

  std::uint64_t verdicts(Algorithm algorithm, Reason reason) const {
    return verdicts_.total(counter_index(algorithm, reason));
  }
  std::size_t pending_challenges() { return challenges_->size(); }

 private:
  class Login;

  static std::size_t counter_index(Algorithm algorithm, Reason reason) {
    return algorithm.rank() * names<Reason>.size() + static_cast<std::size_t>(reason);
  }

  std::unique_ptr<Challenges> challenges_;
  Admission& admission_;
  VectorService& vectors_;
  HssService& hss_;
  Timeline& timeline_;
  Secret<32> key_;
  ShardedCounters<Algorithm::count * names<Reason>.size()> verdicts_;
};

}  // namespace quintet::auc::digest
