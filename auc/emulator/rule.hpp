// A rule makes the emulator misbehave on purpose, for the requests that it matches.
#pragma once

#include "auc/aka/sqn_reservation.hpp"
#include "auc/clients/requester.hpp"

namespace quintet::auc {

enum class RuleAction : std::uint8_t {
  bad_mac,
  stale_sqn,
  bad_xres,
  fixed_rand,
  error,
  delay,
  drop,
  close
};

template <>
inline constexpr auto names<RuleAction> = name_list("bad_mac", "stale_sqn", "bad_xres",
                                                    "fixed_rand", "error", "delay", "drop",
                                                    "close");

/// What a rule could alter in the answer to a request.
struct Alterable {
  bool rand = false;
  bool autn = false;
  bool xres = false;

  static Alterable of(const VectorRequest& request) {
    const bool has_vector = request.count > 0;
    return {has_vector, has_vector && request.type != VectorType::gsm, has_vector};
  }
};

struct Rule {
  static constexpr std::chrono::milliseconds longest_delay{300'000};

  /// An empty member matches every request.
  struct Match {
    std::string imsi_prefix;
    std::string client;
    std::optional<Interface> interface;
    std::string procedure;
  };

  std::uint64_t id = 0;
  Match match;
  RuleAction action = RuleAction::error;
  std::uint64_t skip = 0;
  std::optional<std::uint64_t> times;
  double probability = 1;

  // Each of these belongs to one action.
  Code code = Code::unavailable;
  std::uint16_t result_code = 0;
  bool is_experimental = false;
  std::chrono::milliseconds delay{};
  Block rand{};

  /// Checks the match, and that the result code is one that its interface can carry.
  Result<> check() const;
  bool matches(const Requester& who, Imsi imsi, Alterable answer) const;

  bool alters_vectors() const { return action <= RuleAction::fixed_rand; }
  /// Alters the vectors that were made for a reservation.
  void alter(const VectorRequest& request, const SqnReservation& reservation,
             std::span<Vector> vectors) const;
  /// The error that ends a request under the actions error, drop and close.
  Error error() const;
};

using RulePointer = std::shared_ptr<const Rule>;

}  // namespace quintet::auc
