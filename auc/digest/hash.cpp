#include "auc/digest/hash.hpp"

#include <memory>
#include <stdexcept>

#include <fmt/format.h>
#include <openssl/core_names.h>
#include <openssl/evp.h>
#include <openssl/md5.h>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"

namespace quintet::auc::digest {
namespace {

void require(int status) {
  if (status != 1) {
    throw std::runtime_error("OpenSSL cannot compute a Digest hash");
  }
}

template <class T, void (*Free)(T*)>
using Owned = std::unique_ptr<T, std::integral_constant<decltype(Free), Free>>;

// Each thread keeps these, because looking an algorithm up costs several times as much as using it.
struct Contexts {
  explicit Contexts(std::string name) : md(EVP_MD_fetch(nullptr, name.c_str(), nullptr)) {
    const Owned<EVP_MAC, EVP_MAC_free> algorithm(EVP_MAC_fetch(nullptr, "HMAC", nullptr));
    mac.reset(EVP_MAC_CTX_new(algorithm.get()));
    const std::array parameters{
        OSSL_PARAM_construct_utf8_string(OSSL_MAC_PARAM_DIGEST, name.data(), 0),
        OSSL_PARAM_construct_end()};
    require(EVP_MAC_CTX_set_params(mac.get(), parameters.data()));
  }

  Owned<EVP_MD, EVP_MD_free> md;
  Owned<EVP_MAC_CTX, EVP_MAC_CTX_free> mac;
};

Contexts& contexts_of(Hash hash) {
  constexpr std::array openssl_names{"MD5", "SHA2-256", "SHA2-512/256"};
  thread_local std::array<std::optional<Contexts>, openssl_names.size()> all;
  const auto i = static_cast<std::size_t>(hash);
  return all[i] ? *all[i] : all[i].emplace(openssl_names[i]);
}

// HMAC as RFC 2104 defines it. OpenSSL's own refuses MD5 on a system in FIPS mode, whereas its
// plain MD5 function, which AKAv1-MD5 uses too, works there.
std::string hmac_md5(ByteView key, std::string_view data) {
  Secret<MD5_CBLOCK> padded_key;
  if (key.size() > MD5_CBLOCK) {
    MD5(key.data(), key.size(), padded_key.expose().data());
  } else {
    std::ranges::copy(key, padded_key.expose().begin());
  }
  const auto hash = [&](std::uint8_t pad, ByteView message) {
    Secret<MD5_CBLOCK> block = padded_key;
    std::ranges::for_each(block.expose(), [&](std::uint8_t& byte) { byte ^= pad; });
    MD5_CTX context;
    MD5_Init(&context);
    MD5_Update(&context, block.expose().data(), block.expose().size());
    MD5_Update(&context, message.data(), message.size());
    Secret<MD5_DIGEST_LENGTH> digest;
    MD5_Final(digest.expose().data(), &context);
    wipe(&context, sizeof context);
    return digest;
  };
  return std::string(text_of(hash(0x5c, hash(0x36, bytes_of(data)).expose()).expose()));
}

}  // namespace

std::string h(Hash hash, std::initializer_list<std::string_view> parts) {
  fmt::memory_buffer text;
  for (const std::string_view part : parts) {
    text.append(part);
    text.push_back(':');
  }
  const ByteView in = bytes_of({text.data(), text.size() - 1});
  Bytes<EVP_MAX_MD_SIZE> out{};
  unsigned size = MD5_DIGEST_LENGTH;
  if (hash == Hash::md5) {
    MD5(in.data(), in.size(), out.data());
  } else {
    require(
        EVP_Digest(in.data(), in.size(), out.data(), &size, contexts_of(hash).md.get(), nullptr));
  }
  return to_hex({out.data(), size});
}

std::string hmac(Hash hash, ByteView key, std::string_view data) {
  if (hash == Hash::md5) {
    return hmac_md5(key, data);
  }
  EVP_MAC_CTX* const context = contexts_of(hash).mac.get();
  Secret<EVP_MAX_MD_SIZE> out;
  std::size_t size = 0;
  require(EVP_MAC_init(context, key.data(), key.size(), nullptr));
  require(EVP_MAC_update(context, bytes_of(data).data(), data.size()));
  require(EVP_MAC_final(context, out.expose().data(), &size, out.expose().size()));
  return std::string(text_of({out.expose().data(), size}));
}

}  // namespace quintet::auc::digest
