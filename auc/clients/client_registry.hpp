#pragma once

#include <atomic>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <shared_mutex>

#include "auc/base/budget.hpp"
#include "auc/base/fair_queue.hpp"
#include "auc/base/penalty_pacer.hpp"
#include "auc/clients/client.hpp"
#include "auc/clients/rate_limiter.hpp"

namespace quintet::auc {

/// The resources that each client may use.
struct ClientLimits {
  Rates rates;
  std::size_t buffer_bytes = 128 << 20;
};

/// A client's record together with its run-time state: its rate limiter, its budget and its
/// metrics.
struct Caller {
  Caller(Client record, const ClientLimits& limits)
      : client(std::move(record)),
        buffer(limits.buffer_bytes),
        limiter(rates_within(limits)),
        lookup_limiter(rates_within(limits), 2) {}

  /// Its `origin` and `last_used` are not kept up to date.
  const Client client;
  const ClientId id = id_of(client.name);
  static ClientId id_of(const std::string& name) {
    return static_cast<ClientId>(std::hash<std::string>()(name));
  }
  /// Tells connections that still hold this Caller that its token has been revoked.
  std::atomic<bool> revoked = false;
  std::atomic<std::uint64_t> vectors = 0;
  std::atomic<std::uint64_t> refusals = 0;  ///< Requests refused by a rate limit.
  // These three are counted only for a peer.
  std::atomic<std::uint64_t> connections = 0;
  std::atomic<std::uint64_t> requests = 0;
  std::atomic<std::uint64_t> errors = 0;
  /// Bounds the memory of its large requests, and of the large answers that it has not read.
  Budget buffer;
  PenaltyPacer refused;  ///< Slows down its requests that are over a rate limit.
  std::mutex limiter_mutex;
  RateLimiter limiter;
  /// Bounds its look-ups of IMS identities, which come before `limiter` can know the subscriber. It
  /// allows twice as much, so a request that is within the limits is never refused here.
  RateLimiter lookup_limiter;

 private:
  Rates rates_within(const ClientLimits& limits) const {
    return {client.rate.value_or(limits.rates.client), limits.rates.subscriber,
            limits.rates.source};
  }
};

/// Finds the caller that a token belongs to. Thread-safe.
class ClientRegistry {
 public:
  /// The name of the admin token's caller. It is not a valid name, so no stored client can have it.
  static constexpr std::string_view admin_name = "(admin)";

  ClientRegistry(std::string_view admin_token, const ClientLimits& limits);

  /// Replaces the stored clients. A client that is unchanged keeps its token buckets.
  void set_clients(std::span<const Client> clients);

  /// Returns null for a token that is unknown or revoked.
  std::shared_ptr<Caller> authenticate(std::string_view token) const;
  /// Increases whenever `authenticate` may give another result than before.
  std::uint64_t version() const { return version_; }
  /// Finds a caller by name, because a peer has no token. Returns null if there is none.
  std::shared_ptr<Caller> named(std::string_view name) const;
  std::vector<std::shared_ptr<Caller>> all() const;
  /// Returns the name of the caller with this id, even if that caller was removed recently. Returns
  /// an empty string if the id is unknown.
  std::string name_of(std::uint32_t id) const;

  /// Slows down the requests that have no valid token. All their senders share this one pacer.
  PenaltyPacer& unauthenticated() { return unauthenticated_; }

 private:
  PenaltyPacer unauthenticated_;
  ClientLimits limits_;
  std::shared_ptr<Caller> admin_;
  alignas(64) std::atomic<std::uint64_t> version_ = 0;
  alignas(64) mutable std::shared_mutex mutex_;
  // The time that a search takes can only leak hashes, and a hash does not reveal its token.
  std::map<TokenHash, std::shared_ptr<Caller>> callers_;
  std::map<std::string, std::shared_ptr<Caller>, std::less<>> by_name_;
  // The ids and names of the last callers that were removed.
  std::deque<std::pair<std::uint32_t, std::string>> removed_;
};

/// Remembers the last valid token of one connection, so that the next request with it needs neither
/// a hash nor the registry's lock.
class TokenCache {
 public:
  std::shared_ptr<Caller> authenticate(const ClientRegistry& registry, std::string_view token);

 private:
  static constexpr std::size_t longest_token = 80;

  Secret<longest_token> token_;
  std::size_t size_ = 0;
  std::uint64_t version_ = 0;
  std::shared_ptr<Caller> caller_;
};

}  // namespace quintet::auc
