// ECIES, with which a phone conceals its identity for its home network (TS 33.501 annex C.3).
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "auc/base/error.hpp"
#include "milenage/types.hpp"

namespace quintet::auc {

/// Profile A uses X25519, and profile B uses P-256. The numbers are stored.
enum class EciesProfile : std::uint8_t { a, b };
template <>
inline constexpr auto names<EciesProfile> = name_list("A", "B");

/// The number that a SUCI and a card's files give a profile (annex C.1).
constexpr unsigned protection_scheme_of(EciesProfile profile) {
  return static_cast<unsigned>(profile) + 1;
}

struct EciesPrivateKey {
  static EciesPrivateKey generate(EciesProfile profile);
  /// Reads PEM of either profile, or 64 hex digits for `profile`. An error's detail completes the
  /// sentence "<field> ...", and never shows the text.
  static Result<EciesPrivateKey> parse(std::string_view text, std::optional<EciesProfile> profile);

  bool operator==(const EciesPrivateKey&) const = default;

  EciesProfile profile = EciesProfile::a;
  Secret<32> secret;
};

class KeyAgreement;

/// A private key that is ready for use. Thread-safe.
class Ecies {
 public:
  explicit Ecies(const EciesPrivateKey& key);

  EciesProfile profile() const { return profile_; }
  /// It has 32 bytes for profile A. For profile B it is compressed, and has 33.
  std::string public_key() const;

  /// Opens a scheme output, which is the sender's public key, the ciphertext and a tag. It fails
  /// with Cause::wrong_public_key if the tag is wrong, and otherwise with Cause::bad_scheme_output.
  Result<std::string> decrypt(std::string_view output) const;

  /// Makes a scheme output with this as the ephemeral key. It returns nothing if `recipient` is no
  /// public key of this profile.
  std::optional<std::string> encrypt(std::string_view recipient, std::string_view plaintext) const;

 private:
  EciesProfile profile_;
  std::shared_ptr<const KeyAgreement> agreement_;
};

}  // namespace quintet::auc
