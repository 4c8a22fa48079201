// The algorithm directive, and what each family makes of a vector.
#pragma once

#include <vector>

#include "auc/aka/vector.hpp"
#include "auc/digest/hash.hpp"

namespace quintet::auc::digest {

/// The 2G draft, RFC 3310 and RFC 4169. Weakest first.
enum class Family : std::uint8_t { gsm, aka_v1, aka_v2 };

struct Algorithm {
  Family family = Family::aka_v1;
  Hash hash = Hash::md5;
  bool session = false;

  /// In any case, such as "AKAv2-SHA-256-sess".
  static std::optional<Algorithm> parse(std::string_view name);
  std::string name() const;

  /// Each algorithm has a rank below `count`. A stronger one has a higher rank.
  static constexpr std::size_t count = 3 * 3 * 2;
  std::size_t rank() const;
  static Algorithm of_rank(std::size_t rank);

  VectorType vector_type() const {
    return family == Family::gsm ? VectorType::gsm : VectorType::umts;
  }

  /// Whether its password has only 32 bits for a card with this RES. Such a password is used once,
  /// and not with -sess (RFC 3310 3.1, RFC 4169 4.4, the draft's 6.1).
  bool has_short_password(std::size_t res_bytes) const;
};

/// RAND, and for AKA then AUTN and the server's data, in base64.
std::string make_nonce(Algorithm algorithm, const Vector& vector, std::string_view server_data);

/// Its bytes, which may include zeros.
std::string password(Algorithm algorithm, const Vector& vector);

/// The draft's 6.3 does not say whether its 32 digits are text, as there, or stand for 16 bytes.
std::string binary_2g_password(const Vector& vector);

struct SessionKey {
  std::string_view name;
  std::string hex;
};
/// CK and IK; or for AKAv2 only CK' and IK'; or Kc.
std::vector<SessionKey> session_keys(Algorithm algorithm, const Vector& vector);

// RFC 4169 2.1 and 2.2
std::string akav2_password(Hash hash, ByteView res, ByteView ik, ByteView ck);
std::string ck_prime(Hash hash, ByteView ck);
std::string ik_prime(Hash hash, ByteView ik);

}  // namespace quintet::auc::digest

template <>
inline constexpr auto quintet::auc::names<quintet::auc::digest::Family> = name_list("2GAKA",
                                                                                    "AKAv1",
                                                                                    "AKAv2");
