// The keys that LTE, EAP-AKA' and 5G derive from a quintet.
#pragma once

#include "auc/crypto/sha256_lanes.hpp"

namespace quintet::auc {

/// The KDF of TS 33.220 B.2, for many quintets at once. Each derivation uses the key of the latest
/// `set_key`. It copies its inputs immediately, and its `out` is filled by the time `finish`
/// returns.
class Kdf {
 public:
  Kdf() = default;
  Kdf(const Kdf&) = delete;
  Kdf& operator=(const Kdf&) = delete;
  ~Kdf();

  /// Sets the key for the derivations that follow. There may be at most two for each key.
  void set_key(const Secret<32>& ck_ik);

  /// Derives KASME (TS 33.401 A.2).
  void kasme(ByteView sn_id, const Bytes<6>& sqn_xor_ak, Secret<32>& out);
  /// Derives CK' || IK' (TS 33.402 A.2, RFC 9048).
  void ck_ik_prime(ByteView network_name, const Bytes<6>& sqn_xor_ak, Secret<32>& out);
  /// Derives KAUSF (TS 33.501 A.2).
  void kausf(ByteView serving_network_name, const Bytes<6>& sqn_xor_ak, Secret<32>& out);
  /// Derives XRES* (TS 33.501 A.4).
  void xres_star(ByteView serving_network_name, const Block& rand, ByteView xres,
                 std::span<std::uint8_t, 16> out);

  void finish();

 private:
  static constexpr std::size_t max_keys = 16;
  static constexpr std::size_t max_derivations = 2 * max_keys;
  // This is enough for XRES* with a network name of 255 bytes.
  static constexpr std::size_t max_blocks = 5;

  // HMAC's inner and outer hash (RFC 2104).
  struct Hmac {
    Sha256State inner;
    Sha256State outer;
  };
  struct KeySlot {
    Sha256Block inner_pad;
    Sha256Block outer_pad;
    Hmac hmac;
  };
  struct Derivation {
    Hmac hmac;
    std::array<Sha256Block, max_blocks> s;  // The input string S, with its padding.
    std::size_t blocks;
    const KeySlot* key;
    // This is not a span, because a span's constructor would run for every slot, and so slow down
    // even the requests that derive no keys.
    std::uint8_t* out;
    std::size_t out_bytes;
  };

  /// Queues one derivation. `out` has 32 bytes for the result, or 16 for its second half.
  void derive(std::span<std::uint8_t> out, std::uint8_t fc, const auto&... parameters);

  std::array<KeySlot, max_keys> keys_;
  std::array<Derivation, max_derivations> derivations_;
  std::size_t key_count_ = 0;
  std::size_t derivation_count_ = 0;
  // The highest `key_count_` so far, which tells the destructor how many slots to wipe.
  std::size_t used_keys_ = 0;
};

}  // namespace quintet::auc
