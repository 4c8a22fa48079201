#include "storage/sealing/aead.hpp"

#include <openssl/evp.h>

#include "auc/base/text.hpp"
#include "auc/crypto/random.hpp"
#include "storage/base/storage_error.hpp"

namespace quintet::storage {
namespace {

constexpr int nonce_bytes = 12;
constexpr int tag_bytes = 16;

void require(int status) {
  if (status != 1) {
    throw StorageError("OpenSSL could not run AES-256-GCM");
  }
}

void update(EVP_CIPHER_CTX* context, std::uint8_t* out, ByteView in) {
  int written = 0;
  require(EVP_CipherUpdate(context, out, &written, in.data(), static_cast<int>(in.size())));
}

int finish(EVP_CIPHER_CTX* context) {
  int written = 0;
  return EVP_CipherFinal_ex(context, nullptr, &written);  // GCM has no final output.
}

}  // namespace

Aead::Aead(const Secret<32>& key) : context_(EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free) {
  require(context_ ? EVP_EncryptInit_ex2(context_.get(), EVP_aes_256_gcm(), key.expose().data(),
                                         nullptr, nullptr)
                   : 0);
}

void Aead::begin(ByteView nonce, bool encrypt, std::string_view associated_data) {
  require(
      EVP_CipherInit_ex2(context_.get(), nullptr, nullptr, nonce.data(), encrypt ? 1 : 0, nullptr));
  update(context_.get(), nullptr, auc::bytes_of(associated_data));
}

std::string Aead::seal(ByteView plaintext, std::string_view associated_data) {
  std::string sealed(nonce_bytes + plaintext.size() + tag_bytes, '\0');
  const std::span out(reinterpret_cast<std::uint8_t*>(sealed.data()), sealed.size());
  auc::fill_random(std::as_writable_bytes(out.first(nonce_bytes)));
  begin(out.first(nonce_bytes), true, associated_data);
  update(context_.get(), &out[nonce_bytes], plaintext);
  require(finish(context_.get()));
  require(EVP_CIPHER_CTX_ctrl(context_.get(), EVP_CTRL_AEAD_GET_TAG, tag_bytes,
                              out.last(tag_bytes).data()));
  return sealed;
}

std::optional<ByteView> Aead::open(std::string_view sealed, std::string_view associated_data,
                                   std::span<std::uint8_t> buffer) {
  constexpr std::size_t overhead = nonce_bytes + tag_bytes;
  if (sealed.size() < overhead || sealed.size() - overhead > buffer.size()) {
    return std::nullopt;
  }
  const ByteView in = auc::bytes_of(sealed);
  const ByteView ciphertext = in.subspan(nonce_bytes, in.size() - overhead);
  Bytes<tag_bytes> tag;
  std::ranges::copy(in.last(tag_bytes), tag.begin());

  begin(in.first(nonce_bytes), false, associated_data);
  update(context_.get(), buffer.data(), ciphertext);
  require(EVP_CIPHER_CTX_ctrl(context_.get(), EVP_CTRL_AEAD_SET_TAG, tag_bytes, tag.data()));
  if (finish(context_.get()) != 1) {
    return std::nullopt;
  }
  return buffer.first(ciphertext.size());
}

}  // namespace quintet::storage
