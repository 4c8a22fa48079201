#include "auc/crypto/key_agreement.hpp"

#include <openssl/ec.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/obj_mac.h>

#include "auc/base/text.hpp"
#include "auc/crypto/openssl.hpp"
#include "auc/crypto/p256_point.hpp"

namespace quintet::auc {
namespace {

// OpenSSL queues its errors for each thread, where TLS would later take them for its own.
std::nullopt_t refuse_point() {
  ERR_clear_error();
  return std::nullopt;
}

class X25519 final : public KeyAgreement {
 public:
  explicit X25519(const Secret<32>& private_key) {
    const auto key =
        own(EVP_PKEY_new_raw_private_key(EVP_PKEY_X25519, nullptr, private_key.expose().data(), 32),
            EVP_PKEY_free);
    std::size_t size = public_key_.size();
    require_openssl(EVP_PKEY_get_raw_public_key(key.get(), public_key_.data(), &size) == 1);
    context_ = own(EVP_PKEY_CTX_new(key.get(), nullptr), EVP_PKEY_CTX_free);
    require_openssl(EVP_PKEY_derive_init(context_.get()) == 1);
  }

  std::string public_key() const override { return std::string(text_of(public_key_)); }

  // To make a context and a key anew would take a fifth as long as the curve's arithmetic, so the
  // context is copied and each thread reuses one key.
  std::optional<Secret<32>> agree(ByteView peer) const override {
    thread_local const auto theirs =
        own(EVP_PKEY_new_raw_public_key(EVP_PKEY_X25519, nullptr, Bytes<32>{9}.data(), 32),
            EVP_PKEY_free);
    const auto context = own(EVP_PKEY_CTX_dup(context_.get()), EVP_PKEY_CTX_free);
    Secret<32> shared;
    std::size_t size = shared.expose().size();
    // OpenSSL refuses a point that gives a secret of all zeros (RFC 7748 6.1).
    if (EVP_PKEY_set1_encoded_public_key(theirs.get(), peer.data(), peer.size()) != 1 ||
        EVP_PKEY_derive_set_peer_ex(context.get(), theirs.get(), 0) != 1 ||
        EVP_PKEY_derive(context.get(), shared.expose().data(), &size) != 1) {
      return refuse_point();
    }
    return shared;
  }

 private:
  Bytes<32> public_key_{};
  OpensslPointer<EVP_PKEY_CTX> context_{nullptr, EVP_PKEY_CTX_free};
};

const EC_GROUP* p256_group() {
  static const auto group = own(EC_GROUP_new_by_curve_name(NID_X9_62_prime256v1), EC_GROUP_free);
  return group.get();
}

OpensslPointer<BIGNUM> secret_number(const Secret<32>& bytes) {
  auto number = own(BN_bin2bn(bytes.expose().data(), 32, nullptr), BN_clear_free);
  BN_set_flags(number.get(), BN_FLG_CONSTTIME);
  return number;
}

class P256 final : public KeyAgreement {
 public:
  explicit P256(const Secret<32>& private_key) : private_key_(secret_number(private_key)) {}

  std::string public_key() const override {
    const auto point = new_point();
    Bytes<33> bytes{};
    require_openssl(
        EC_POINT_mul(group_, point.get(), private_key_.get(), nullptr, nullptr, nullptr) == 1 &&
        EC_POINT_point2oct(group_, point.get(), POINT_CONVERSION_COMPRESSED, bytes.data(),
                           bytes.size(), nullptr) == bytes.size());
    return std::string(text_of(bytes));
  }

  std::optional<Secret<32>> agree(ByteView peer) const override {
    thread_local const auto scratch = own(BN_CTX_new(), BN_CTX_free);
    const auto theirs = new_point();
    const bool is_on_curve =
        peer.size() == 33
            ? decompress_p256(group_, peer.first<33>(), theirs.get(), scratch.get())
            : peer.size() == 65 && EC_POINT_oct2point(group_, theirs.get(), peer.data(),
                                                      peer.size(), scratch.get()) == 1;
    if (!is_on_curve) {
      return refuse_point();
    }
    const auto product = new_point();
    const auto x = own(BN_new(), BN_clear_free);
    Secret<32> shared;
    require_openssl(EC_POINT_mul(group_, product.get(), nullptr, theirs.get(), private_key_.get(),
                                 scratch.get()) == 1 &&
                    EC_POINT_get_affine_coordinates(group_, product.get(), x.get(), nullptr,
                                                    scratch.get()) == 1 &&
                    BN_bn2binpad(x.get(), shared.expose().data(), 32) == 32);
    return shared;
  }

 private:
  OpensslPointer<EC_POINT> new_point() const {
    return own(EC_POINT_new(group_), EC_POINT_clear_free);
  }

  const EC_GROUP* const group_ = p256_group();
  const OpensslPointer<BIGNUM> private_key_;
};

}  // namespace

std::unique_ptr<KeyAgreement> KeyAgreement::x25519(const Secret<32>& private_key) {
  return std::make_unique<X25519>(private_key);
}

std::unique_ptr<KeyAgreement> KeyAgreement::p256(const Secret<32>& private_key) {
  return std::make_unique<P256>(private_key);
}

bool KeyAgreement::is_p256_key(const Secret<32>& private_key) {
  const auto number = secret_number(private_key);
  return BN_is_zero(number.get()) == 0 &&
         BN_cmp(number.get(), EC_GROUP_get0_order(p256_group())) < 0;
}

}  // namespace quintet::auc
