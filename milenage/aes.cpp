#include "milenage/aes.hpp"

#include <stdexcept>

#include <openssl/evp.h>

namespace quintet::milenage {
namespace {

void require(bool succeeded) {
  if (!succeeded) {
    throw std::runtime_error("OpenSSL could not run AES-128");
  }
}

}  // namespace

Aes::Aes() : context_(EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free) {
  // Fetched once: EVP_aes_128_ecb() would look the cipher up by name on every use.
  static const EVP_CIPHER* const cipher = EVP_CIPHER_fetch(nullptr, "AES-128-ECB", nullptr);
  require(context_ && EVP_EncryptInit_ex2(context_.get(), cipher, nullptr, nullptr, nullptr) == 1);
}

void Aes::set_key(const Key& key) {
  require(EVP_EncryptInit_ex2(context_.get(), nullptr, key.expose().data(), nullptr, nullptr) == 1);
}

void Aes::encrypt_in_place(std::span<Block> blocks) {
  auto* bytes = reinterpret_cast<std::uint8_t*>(blocks.data());
  require(EVP_Cipher(context_.get(), bytes, bytes, blocks.size_bytes()) > 0);
}

}  // namespace quintet::milenage
