// Digest's `algorithm` directive, and how each family of algorithms derives its nonce, password and
// session keys from a vector. "The 2G draft" is draft-morand-http-digest-2g-aka-04.
#pragma once

#include <vector>

#include "auc/aka/vector.hpp"
#include "auc/digest/hash.hpp"

namespace quintet::auc::digest {

/// The families of RFC 7616, the 2G draft, RFC 3310 and RFC 4169, from the weakest to the
/// strongest. The first uses a subscriber's password, and no vector.
enum class Family : std::uint8_t { plain, gsm, aka_v1, aka_v2 };

struct Algorithm {
  Family family = Family::aka_v1;
  Hash hash = Hash::md5;
  bool session = false;

  /// Parses a name such as "AKAv2-SHA-256-sess" or "MD5", ignoring case. Returns nothing if it is
  /// unknown.
  static std::optional<Algorithm> parse(std::string_view name);
  std::string name() const;
  bool is_plain() const { return family == Family::plain; }

  /// Each algorithm has a rank below `count`. A stronger one has a higher rank.
  static constexpr std::size_t count = 4 * 3 * 2;
  std::size_t rank() const;
  static Algorithm of_rank(std::size_t rank);

  VectorType vector_type() const {
    return family == Family::gsm ? VectorType::gsm : VectorType::umts;
  }

  /// Whether the password has only 32 bits for a card with this RES length. Such a password may be
  /// used only once, and not with -sess (RFC 3310 3.1, RFC 4169 4.4, and 6.1 of the 2G draft).
  bool has_short_password(std::size_t res_bytes) const;
};

/// Returns the base64 of RAND for 2GAKA, and otherwise of RAND, AUTN and the server's data.
std::string make_nonce(Algorithm algorithm, const Vector& vector, std::string_view server_data);

/// Returns the password as bytes, which may include zeros.
std::string password(Algorithm algorithm, const Vector& vector);

/// Returns the 2GAKA password as 16 bytes. The 2G draft does not say in 6.3 whether its 32 digits
/// are text, as `password` takes them, or stand for bytes.
std::string binary_2g_password(const Vector& vector);

struct SessionKey {
  std::string_view name;
  std::string hex;
};
/// Returns CK and IK for AKAv1, only CK' and IK' for AKAv2, and Kc for 2GAKA.
std::vector<SessionKey> session_keys(Algorithm algorithm, const Vector& vector);

// These three are the derivations of AKAv2 (RFC 4169 2.1 and 2.2).
std::string akav2_password(Hash hash, ByteView res, ByteView ik, ByteView ck);
std::string ck_prime(Hash hash, ByteView ck);
std::string ik_prime(Hash hash, ByteView ik);

}  // namespace quintet::auc::digest

template <>
inline constexpr auto quintet::auc::names<quintet::auc::digest::Family> =
    name_list("plain", "2GAKA", "AKAv1", "AKAv2");
