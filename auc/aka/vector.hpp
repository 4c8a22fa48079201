// A request for authentication vectors, and the vectors that answer it.
#pragma once

#include <optional>

#include "auc/base/names.hpp"
#include "auc/identity/imsi.hpp"
#include "auc/identity/network_name.hpp"
#include "milenage/types.hpp"

namespace quintet::auc {

enum class VectorType : std::uint8_t { umts, gsm, eps, eap_aka_prime, five_g };
template <>
inline constexpr auto names<VectorType> = name_list("umts", "gsm", "eps", "eap-aka-prime", "5g");

constexpr unsigned max_count = 256;

/// (SQN_MS xor AK) || MAC-S
using Auts = Bytes<14>;

/// A card's refusal of a vector, with that vector's RAND.
struct SyncFailure {
  Block rand;
  Auts auts;
  /// False if the AUTS answers no challenge that we know of. Such an AUTS may raise the counter,
  /// but never lowers it.
  bool is_expected = true;

  bool operator==(const SyncFailure&) const = default;
};

struct VectorRequest {
  Imsi imsi;
  VectorType type = VectorType::umts;
  unsigned count = 1;  ///< at most max_count; 0 only resynchronises
  std::optional<SyncFailure> resync;
  NetworkName network;
  bool needs_long_res = false;   ///< RES must have more than 32 bits.
  bool needs_short_res = false;  ///< RES must have at most 128 bits.
  /// Sets the separation bit in a quintet, so that the caller may derive LTE or EAP-AKA' keys from
  /// it.
  bool needs_separation = false;
  /// Turns the type `five_g` into `eap_aka_prime` for a card whose `auth_5g` says so.
  bool follows_auth_5g = false;

  /// A triplet has no SQN.
  unsigned seq_count() const { return type == VectorType::gsm ? 0 : count; }
  bool operator==(const VectorRequest&) const = default;
};

/// A vector of any type:
///
///     type            response   keys
///     umts            XRES       CK || IK
///     gsm             SRES       Kc, then zeros; there is no AUTN
///     eps             XRES       KASME
///     eap-aka-prime   XRES       CK' || IK'
///     5g              XRES*      KAUSF
struct Vector {
  Block rand;
  Block autn;
  Secret<32> keys;
  Bytes<32> response;
  std::uint8_t response_bytes;

  bool is_triplet() const { return autn == Block{}; }
  ByteView res() const { return {response.data(), response_bytes}; }
};

}  // namespace quintet::auc
