#include "storage/sim_files/transport_key.hpp"

#include <memory>

#include <openssl/evp.h>

namespace quintet::sims {

auc::Key decrypt(const auc::Key& encrypted, const auc::Key& transport_key) {
  const std::unique_ptr<EVP_CIPHER_CTX, void (*)(EVP_CIPHER_CTX*)> context(EVP_CIPHER_CTX_new(),
                                                                           EVP_CIPHER_CTX_free);
  const EVP_CIPHER* const cipher =
      transport_key.size() == 16 ? EVP_aes_128_cbc() : EVP_aes_256_cbc();
  Block iv{};
  iv.fill(0x23);
  Secret<32> plain;
  if (!context ||
      EVP_DecryptInit_ex2(context.get(), cipher, transport_key.expose().data(), iv.data(),
                          nullptr) != 1 ||
      EVP_Cipher(context.get(), plain.expose().data(), encrypted.expose().data(),
                 encrypted.size()) <= 0) {
    throw std::runtime_error("OpenSSL could not run AES-CBC");
  }
  return auc::Key(ByteView(plain.expose()).first(encrypted.size()));
}

}  // namespace quintet::sims
