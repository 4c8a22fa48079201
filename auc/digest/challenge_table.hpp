// The challenges that await their answers. Thread-safe.
//
// It holds no secret: the nonce brings RAND back, and the password is computed again from that.
//
// Challenges expire, and are bounded in all, for each subscriber and for each source. At a bound
// a source that holds many gives up its oldest, so a flood evicts only the flooder's own.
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
  bool is_decoy = false;  ///< no answer to it is right, even one made with the real keys
  std::uint32_t uses = 0;
  std::uint32_t last_nc = 0;
  std::string first_cnonce;  ///< kept for a -sess algorithm only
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
    /// Stands for all those users of a client whose addresses it does not tell.
    bool is_shared;
  };
  /// Returns the one that had to make room, if any.
  std::optional<ChallengeId> add(const ChallengeId& id, Challenge challenge, Holder holder,
                                 Clock::time_point now);

  /// Counts one use, if the challenge is live and `nc` is above the last. Only one caller gets
  /// each.
  std::optional<Challenge> use(const ChallengeId& id, std::uint32_t nc, std::string_view cnonce,
                               Clock::time_point now);
  /// Ends a challenge, and returns it if it was live.
  std::optional<Challenge> remove(const ChallengeId& id, Clock::time_point now);

  /// After dropping those that have expired.
  std::size_t size(Clock::time_point now);

 private:
  class Entries;
  std::mutex mutex_;
  const std::unique_ptr<Entries> entries_;
};

}  // namespace quintet::auc::digest
