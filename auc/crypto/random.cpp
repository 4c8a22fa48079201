#include "auc/crypto/random.hpp"

#include <stdexcept>

#include <openssl/rand.h>

namespace quintet::auc {
namespace {

void require(int status) {
  if (status != 1) {
    throw std::runtime_error("OpenSSL's random generator failed");
  }
}

}  // namespace

void fill_random(std::span<std::byte> out) {
  thread_local Bytes<16 * 1024> block;
  thread_local std::size_t left = 0;
  while (!out.empty()) {
    if (left == 0) {
      require(RAND_bytes(block.data(), static_cast<int>(block.size())));
      left = block.size();
    }
    const std::size_t count = std::min(left, out.size());
    left -= count;
    std::memcpy(out.data(), &block[left], count);
    out = out.subspan(count);
  }
}

Secret<32> random_secret() {
  Secret<32> secret;
  require(RAND_priv_bytes(secret.expose().data(), sizeof secret));
  return secret;
}

}  // namespace quintet::auc
