// Sequence numbers (TS 33.102 annex C).
//
//     47                               ind_bits         0
//     +-------------------------------------+-----------+
//     |                 SEQ                 |    IND    |     SQN
//     +-------------------------------------+-----------+
//
// A card keeps the highest SEQ that it has accepted under each IND. It accepts a vector whose SEQ
// is above the one kept for that IND, and at most `delta` above the highest of all (C.2).
//
// We keep one SEQ for each subscriber, which rises with every vector, and give each client its own
// IND. An MME that fetched SEQ 1 to 5 under IND 1 can then still use them after an S-CSCF has used
// SEQ 6 under IND 2:
//
//     accepted:  6|2  1|1  2|1        refused:  6|1  1|1
//
// SEQ never wraps. With the default 43 bits, a million vectors a second last 101 days; a phone that
// takes one a second lasts 278,000 years.
#pragma once

#include <cstdint>

#include "auc/base/names.hpp"
#include "milenage/types.hpp"

namespace quintet::auc {

using Sqn = std::uint64_t;
constexpr Sqn max_sqn = (Sqn{1} << 48) - 1;
constexpr unsigned max_ind_bits = 28;

/// How many SEQs a counter skips when writes may have been lost, so that its true value is unknown.
/// It is a sixteenth of the default delta. `SqnScheme::scaled` reduces it for a card with few SEQs.
constexpr std::uint64_t lost_writes_jump = 1 << 24;

/// How a card divides and checks SQN. The defaults are those of annex C.3.
struct SqnScheme {
  std::uint8_t ind_bits = 5;
  std::uint64_t delta = 1 << 28;

  constexpr std::uint64_t seq(Sqn sqn) const { return sqn >> ind_bits; }
  constexpr std::uint64_t seq_left(Sqn last) const { return seq(max_sqn) - seq(last); }

  /// The SQN that is `steps` SEQs after `last`, under `ind` modulo the card's range.
  constexpr Sqn after(Sqn last, std::uint64_t steps, std::uint32_t ind) const {
    return (seq(last) + steps) << ind_bits | (ind & ((1U << ind_bits) - 1));
  }

  /// The highest SQN that `steps` vectors after `last` can reach, under any IND.
  constexpr Sqn skip(Sqn last, std::uint64_t steps) const {
    return steps == 0 ? last : after(last, std::min(steps, seq_left(last)), ~0U);
  }

  /// A card with more IND bits than this has so few SEQs that a whole jump would use them up.
  static constexpr unsigned max_unscaled_ind_bits = 16;

  /// Returns `jump` for this card. One `lost_writes_jump` is at most 1/256 of all its SEQs.
  constexpr std::uint64_t scaled(std::uint64_t jump) const {
    return jump >> (std::max<unsigned>(ind_bits, max_unscaled_ind_bits) - max_unscaled_ind_bits);
  }

  bool operator==(const SqnScheme&) const = default;
};

enum class ResyncAction { raised, unchanged, lowered };
template <>
inline constexpr auto names<ResyncAction> = name_list("raised", "unchanged", "lowered");

/// Decides what to do with our counter, `sqn_he`, when the card proves that it is at `sqn_ms`
/// (TS 33.102 6.3.5). Unless the result is `unchanged`, the counter becomes `sqn_ms`.
ResyncAction resync_action(const SqnScheme& scheme, Sqn sqn_he, Sqn sqn_ms);

constexpr Bytes<6> to_bytes(Sqn sqn) {
  Bytes<6> bytes{};
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    bytes[i] = static_cast<std::uint8_t>(sqn >> (40 - 8 * i));
  }
  return bytes;
}

constexpr Sqn to_sqn(const Bytes<6>& bytes) {
  Sqn sqn = 0;
  for (const std::uint8_t byte : bytes) {
    sqn = sqn << 8 | byte;
  }
  return sqn;
}

}  // namespace quintet::auc
