// The challenges that await their answers. Thread-safe.
//
// The table holds no secret. The answer's nonce contains RAND, and the password is computed again
// from that.
//
// Challenges expire, and their number is limited in total, for each subscriber and for each source.
// When a limit is reached, a source that holds many challenges loses its oldest, so a flood evicts
// only the challenges of its own sender.
#pragma once

#include <memory>
#include <mutex>

#include "auc/base/clock.hpp"
#include "auc/digest/terms.hpp"

namespace quintet::auc::digest {

/// A hash of a nonce and of the client, realm and subscriber that it belongs to.
using ChallengeId = Bytes<16>;

struct Challenge {
  Terms terms;
  bool follows_resync = false;
  /// A decoy hides that a user cannot be challenged. No answer to it is accepted, even one that is
  /// made with the real keys.
  bool is_decoy = false;
  std::uint32_t uses = 0;
  std::uint32_t last_nc = 0;
  std::string first_cnonce;  ///< It is kept only for a -sess algorithm.
};

struct ChallengeLimits {
  std::chrono::seconds lifetime{300};
  std::size_t in_all = 1'000'000;
  std::size_t per_subscriber = 4096;
  std::size_t per_source = 65'536;
};

class ChallengeTable {
 public:
  explicit ChallengeTable(ChallengeLimits limits);
  ~ChallengeTable();

  struct Holder {
    Imsi subscriber;
    std::uint64_t source;
    /// True if `source` stands for all the users whose addresses a client does not report. The
    /// limit for one source then does not apply.
    bool is_shared;
  };
  /// Adds a challenge. Returns the id of the challenge that was evicted to stay within the limits,
  /// if there was one.
  std::optional<ChallengeId> add(const ChallengeId& id, Challenge challenge, Holder holder,
                                 Clock::time_point now);

  /// Counts one use and returns the challenge, if it is live and `nc` is above the last one. So
  /// only one caller can succeed with each value of `nc`.
  std::optional<Challenge> use(const ChallengeId& id, std::uint32_t nc, std::string_view cnonce,
                               Clock::time_point now);
  /// Ends a challenge, and returns it if it was live.
  std::optional<Challenge> remove(const ChallengeId& id, Clock::time_point now);

  /// Drops expired challenges, and returns how many are left.
  std::size_t size(Clock::time_point now);

 private:
  class Entries;
  std::mutex mutex_;
  const std::unique_ptr<Entries> entries_;
};

}  // namespace quintet::auc::digest
