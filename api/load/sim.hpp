// One simulated card, and the request that it has under way. Like a real one, it has only one.
#pragma once

#include "auc/aka/card.hpp"
#include "auc/base/clock.hpp"
#include "auc/digest/client.hpp"
#include "auc/subscriber/subscriber.hpp"

namespace quintet::load {

class Session;

/// Names the cause of a failed request. It is empty after a success.
using Failure = std::string_view;
/// The card has asked for a resync, and its request must be sent again.
constexpr Failure sync_failure = "sync_failure";
constexpr Failure malformed = "malformed_answer";

struct Sim {
  /// Checks a vector as the card would, and then checks its response and keys. After
  /// `sync_failure`, `resync` holds the card's answer.
  Failure check(const auc::VectorRequest& request, const auc::Vector& vector);
  /// Does the same for up to `max_together` vectors, in one call of the kernel.
  static constexpr std::size_t max_together = 5;
  Failure check_all(const auc::VectorRequest& request, std::span<const auc::Vector> vectors);
  /// `right` is the vector that this RAND gives with `sqn`, which is only a guess.
  Failure compare(const auc::VectorRequest& request, const auc::Vector& vector, auc::Vector right,
                  auc::Sqn sqn);

  const auc::Subscriber& subscriber;
  auc::Card card{subscriber.credentials, {subscriber.sqn}};
  auc::Sqn likely_sqn = 0;

  Session* session = nullptr;  ///< It is null between requests.
  std::uint32_t serial = 0;    ///< It tells a late answer from that to the present request.
  unsigned messages = 0;
  auc::Clock::time_point due;
  std::optional<auc::SyncFailure> resync;
  std::unique_ptr<auc::digest::Client> login;
  // These two are for Nudm.
  std::string supi_or_suci;
  std::int32_t stream = 0;
};

}  // namespace quintet::load
