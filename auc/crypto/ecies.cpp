#include "auc/crypto/ecies.hpp"

#include <openssl/core_names.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/pem.h>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "auc/crypto/key_agreement.hpp"
#include "auc/crypto/openssl.hpp"
#include "auc/crypto/random.hpp"
#include "auc/crypto/sha256.hpp"

namespace quintet::auc {
namespace {

using EciesTag = Bytes<8>;

// The keys of one message. They are the 64 bytes that the KDF of ANSI X9.63 gives (annex C.3.4).
class MessageKeys {
 public:
  MessageKeys(const Secret<32>& shared, ByteView ephemeral_key)
      : key_and_counter_(block(shared, 1, ephemeral_key)),
        mac_key_(block(shared, 2, ephemeral_key)) {}

  // AES in counter mode both encrypts and decrypts.
  std::string apply_cipher(std::string_view input) const {
    static const auto cipher =
        own(EVP_CIPHER_fetch(nullptr, "AES-128-CTR", nullptr), EVP_CIPHER_free);
    const auto context = own(EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free);
    const std::uint8_t* const key = key_and_counter_.expose().data();
    std::string output(input.size(), '\0');
    int size = 0;
    require_openssl(
        EVP_EncryptInit_ex2(context.get(), cipher.get(), key, key + sizeof(Block), nullptr) == 1 &&
        EVP_EncryptUpdate(context.get(), reinterpret_cast<std::uint8_t*>(output.data()), &size,
                          bytes_of(input).data(), static_cast<int>(input.size())) == 1);
    return output;
  }

  EciesTag tag(std::string_view ciphertext) const {
    return slice<0, sizeof(EciesTag)>(hmac_sha256(mac_key_, bytes_of(ciphertext)));
  }

 private:
  static Bytes<32> block(const Secret<32>& shared, std::uint8_t number, ByteView ephemeral_key) {
    return Sha256()
        .update(shared.expose())
        .update(Bytes<4>{0, 0, 0, number})
        .update(ephemeral_key)
        .finish();
  }

  Secret<32> key_and_counter_;
  Secret<32> mac_key_;
};

std::size_t public_key_size(EciesProfile profile, std::string_view output) {
  if (profile == EciesProfile::a) {
    return 32;
  }
  // The standard has only compressed points, but free5GC takes the others too.
  return output.starts_with('\x04') ? 65 : 33;
}

// The KDF takes a point of P-256 in its compressed form, whichever form it was sent in.
std::string compressed(std::string_view point) {
  if (point.size() != 65) {
    return std::string(point);
  }
  return static_cast<char>(2 + (point.back() & 1)) + std::string(point.substr(1, 32));
}

Result<EciesPrivateKey> read_pem(std::string_view text) {
  const auto input = own(BIO_new_mem_buf(text.data(), static_cast<int>(text.size())), BIO_vfree);
  // For an encrypted key, OpenSSL's default callback would prompt on the terminal.
  const auto no_password = [](char* /*buffer*/, int /*size*/, int /*mode*/, void* /*own*/) {
    return -1;
  };
  const OpensslPointer<EVP_PKEY> pem(
      PEM_read_bio_PrivateKey(input.get(), nullptr, no_password, nullptr), EVP_PKEY_free);
  EciesPrivateKey key;
  std::uint8_t* const bytes = key.secret.expose().data();
  std::size_t size = key.secret.expose().size();
  std::array<char, 32> curve{};
  bool is_read = pem && EVP_PKEY_is_a(pem.get(), "X25519") == 1 &&
                 EVP_PKEY_get_raw_private_key(pem.get(), bytes, &size) == 1;
  if (pem && EVP_PKEY_get_group_name(pem.get(), curve.data(), curve.size(), nullptr) == 1 &&
      std::string_view(curve.data()) == SN_X9_62_prime256v1) {
    BIGNUM* number = nullptr;
    key.profile = EciesProfile::b;
    is_read = EVP_PKEY_get_bn_param(pem.get(), OSSL_PKEY_PARAM_PRIV_KEY, &number) == 1 &&
              BN_bn2binpad(number, bytes, 32) == 32;
    BN_clear_free(number);
  }
  ERR_clear_error();
  if (!pem) {
    return invalid("is PEM without a private key that can be read; it must have no password");
  }
  return is_read ? Result<EciesPrivateKey>(key) : invalid("must be on the curve X25519 or P-256");
}

Result<EciesPrivateKey> read_hex(std::string_view text, std::optional<EciesProfile> profile) {
  if (!profile) {
    return invalid("is not PEM, so give its profile too: A or B");
  }
  EciesPrivateKey key{*profile};
  return parse_hex(text, key.secret.expose()).map([&] { return key; });
}

bool is_usable(const EciesPrivateKey& key) {
  return key.profile == EciesProfile::a || KeyAgreement::is_p256_key(key.secret);
}

}  // namespace

EciesPrivateKey EciesPrivateKey::generate(EciesProfile profile) {
  for (;;) {
    if (EciesPrivateKey key{profile, random_secret()}; is_usable(key)) {
      return key;
    }
  }
}

Result<EciesPrivateKey> EciesPrivateKey::parse(std::string_view text,
                                               std::optional<EciesProfile> profile) {
  const bool is_pem = text.find("-----BEGIN") != std::string::npos;
  Result<EciesPrivateKey> key = is_pem ? read_pem(text) : read_hex(text, profile);
  if (key && profile.value_or(key->profile) != key->profile) {
    return invalid("is a key of profile {}, and not of {}", name_of(key->profile),
                   name_of(*profile));
  }
  return !key || is_usable(*key) ? key : invalid("is no private key of P-256");
}

Ecies::Ecies(const EciesPrivateKey& key)
    : profile_(key.profile),
      agreement_(key.profile == EciesProfile::a ? KeyAgreement::x25519(key.secret)
                                                : KeyAgreement::p256(key.secret)) {}

std::string Ecies::public_key() const {
  return agreement_->public_key();
}

Result<std::string> Ecies::decrypt(std::string_view output) const {
  const std::string_view point = output.substr(0, public_key_size(profile_, output));
  if (output.size() <= point.size() + sizeof(EciesTag)) {
    return fail(Code::forbidden, Cause::bad_scheme_output,
                "it is too short for a public key, a ciphertext and a tag");
  }
  const std::optional<Secret<32>> shared = agreement_->agree(bytes_of(point));
  if (!shared) {
    return fail(Code::forbidden, Cause::bad_scheme_output,
                "it starts with no valid public key of its profile");
  }
  const std::string_view ciphertext =
      output.substr(point.size(), output.size() - point.size() - sizeof(EciesTag));
  const MessageKeys keys(*shared, bytes_of(compressed(point)));
  if (!equal_in_constant_time(keys.tag(ciphertext), bytes_of(output).last(sizeof(EciesTag)))) {
    return fail(Code::forbidden, Cause::wrong_public_key,
                "its tag is wrong, so the card has another public key under this id");
  }
  return keys.apply_cipher(ciphertext);
}

std::optional<std::string> Ecies::encrypt(std::string_view recipient,
                                          std::string_view plaintext) const {
  const std::optional<Secret<32>> shared = agreement_->agree(bytes_of(recipient));
  if (!shared) {
    return std::nullopt;
  }
  const std::string point = public_key();
  const MessageKeys keys(*shared, bytes_of(point));
  const std::string ciphertext = keys.apply_cipher(plaintext);
  return point + ciphertext + std::string(text_of(keys.tag(ciphertext)));
}

}  // namespace quintet::auc
