// The keys that LTE, EAP-AKA' and 5G derive from a quintet.
#pragma once

#include <initializer_list>

#include "auc/sha256.hpp"

namespace quintet::auc {

/// The KDF of TS 33.220 B.2 under the key CK || IK.
class Kdf {
 public:
  Kdf(const Block& ck, const Block& ik);

  /// TS 33.401 A.2
  Bytes<32> kasme(ByteView sn_id, const Bytes<6>& sqn_xor_ak) const {
    return derive(0x10, {sn_id, sqn_xor_ak});
  }

  /// CK' || IK' (TS 33.402 A.2, RFC 9048)
  Bytes<32> ck_ik_prime(ByteView network_name, const Bytes<6>& sqn_xor_ak) const {
    return derive(0x20, {network_name, sqn_xor_ak});
  }

  /// TS 33.501 A.2
  Bytes<32> kausf(ByteView serving_network_name, const Bytes<6>& sqn_xor_ak) const {
    return derive(0x6a, {serving_network_name, sqn_xor_ak});
  }

  /// TS 33.501 A.4
  Block xres_star(ByteView serving_network_name, const Block& rand, ByteView xres) const {
    return slice<16, 16>(derive(0x6b, {serving_network_name, rand, xres}));
  }

 private:
  Bytes<32> derive(std::uint8_t fc, std::initializer_list<ByteView> parameters) const;

  // HMAC's two hashes, after the padded key (RFC 2104).
  Sha256 inner_;
  Sha256 outer_;
};

}  // namespace quintet::auc
