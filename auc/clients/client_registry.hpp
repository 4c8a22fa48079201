#pragma once

#include <atomic>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <shared_mutex>

#include "auc/base/budget.hpp"
#include "auc/base/penalty_pacer.hpp"
#include "auc/clients/client.hpp"
#include "auc/clients/rate_limiter.hpp"

namespace quintet::auc {

/// What each client may use.
struct ClientLimits {
  Rates rates;
  std::size_t buffer_bytes = 128 << 20;
};

/// A client while the server runs.
struct Caller {
  Caller(Client record, const ClientLimits& limits)
      : client(std::move(record)),
        buffer(limits.buffer_bytes),
        limiter({client.rate.value_or(limits.rates.client), limits.rates.subscriber,
                 limits.rates.source}) {}

  const Client client;
  const std::uint32_t id = static_cast<std::uint32_t>(std::hash<std::string>()(client.name));
  std::atomic<bool> revoked = false;  ///< for those who hold it from before
  std::atomic<std::uint64_t> vectors = 0;
  std::atomic<std::uint64_t> refusals = 0;  ///< by a rate limit
  // Only of a peer.
  std::atomic<std::uint64_t> requests = 0;
  std::atomic<std::uint64_t> errors = 0;
  Budget buffer;         ///< for its large requests, and the large answers that it has not read
  PenaltyPacer refused;  ///< its requests over a limit
  std::mutex limiter_mutex;
  RateLimiter limiter;
};

/// Finds the caller that a token belongs to. Thread-safe.
class ClientRegistry {
 public:
  /// No stored client can have it.
  static constexpr std::string_view admin_name = "(admin)";

  ClientRegistry(std::string_view admin_token, const ClientLimits& limits);

  /// Replaces the stored clients. Those that stay keep their buckets.
  void set_clients(std::span<const Client> clients);

  /// Null for a token that is unknown or revoked.
  std::shared_ptr<Caller> authenticate(std::string_view token) const;
  /// For a peer, which has a name and no token. Null if there is none.
  std::shared_ptr<Caller> named(std::string_view name) const;
  std::vector<std::shared_ptr<Caller>> all() const;
  /// Of the caller with this id, also if it has lately been removed. Empty if it is not known.
  std::string name_of(std::uint32_t id) const;

  /// The requests without a valid token, whoever sends them.
  PenaltyPacer& unauthenticated() { return unauthenticated_; }

 private:
  PenaltyPacer unauthenticated_;
  ClientLimits limits_;
  std::shared_ptr<Caller> admin_;
  mutable std::shared_mutex mutex_;
  // The time that a search takes tells only of hashes, which do not lead to a token.
  std::map<TokenHash, std::shared_ptr<Caller>> callers_;
  std::deque<std::pair<std::uint32_t, std::string>> removed_;  // the last max_clients
};

}  // namespace quintet::auc
