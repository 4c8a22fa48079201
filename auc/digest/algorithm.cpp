#include "auc/digest/algorithm.hpp"

#include "auc/base/base64.hpp"
#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"

namespace quintet::auc::digest {
namespace {

// Removes `word` from the front of `text`, if it is there in any case.
bool take(std::string_view& text, std::string_view word) {
  const bool found = starts_with_ignoring_case(text, word);
  text.remove_prefix(found ? word.size() : 0);
  return found;
}

template <class Enum>
bool take_name(std::string_view& text, Enum& value) {
  const auto found = std::ranges::find_if(names<Enum>, [&](auto name) { return take(text, name); });
  value = static_cast<Enum>(found - names<Enum>.begin());
  return found != names<Enum>.end();
}

ByteView ck_of(const Vector& vector) {
  return ByteView(vector.keys.expose()).first(16);
}

ByteView ik_of(const Vector& vector) {
  return ByteView(vector.keys.expose()).last(16);
}

}  // namespace

std::optional<Algorithm> Algorithm::parse(std::string_view name) {
  Algorithm algorithm{Family::plain};
  if (Family family{}; take_name(name, family)) {
    if (family == Family::plain || !take(name, "-")) {
      return std::nullopt;
    }
    algorithm.family = family;
  }
  if (!take_name(name, algorithm.hash)) {
    return std::nullopt;
  }
  algorithm.session = take(name, "-sess");
  return name.empty() ? std::optional(algorithm) : std::nullopt;
}

std::string Algorithm::name() const {
  return std::string(is_plain() ? "" : name_of(family))
      .append(is_plain() ? "" : "-")
      .append(name_of(hash))
      .append(session ? "-sess" : "");
}

std::size_t Algorithm::rank() const {
  return 6 * static_cast<std::size_t>(family) + 2 * static_cast<std::size_t>(hash) +
         (session ? 0 : 1);
}

Algorithm Algorithm::of_rank(std::size_t rank) {
  return {static_cast<Family>(rank / 6), static_cast<Hash>(rank / 2 % 3), rank % 2 == 0};
}

bool Algorithm::has_short_password(std::size_t res_bytes) const {
  return family == Family::gsm || (family == Family::aka_v1 && res_bytes <= 4);
}

std::string make_nonce(Algorithm algorithm, const Vector& vector, std::string_view server_data) {
  if (algorithm.family == Family::gsm) {
    return to_base64(vector.rand);
  }
  return to_base64(
      bytes_of(std::string(text_of(concat(vector.rand, vector.autn))).append(server_data)));
}

std::string password(Algorithm algorithm, const Vector& vector) {
  const ByteView res = vector.res();
  switch (algorithm.family) {
    case Family::gsm:  // the 2G draft, 6.3
      return fmt::format("{:0>32}", to_hex(res));
    case Family::aka_v1:
      return std::string(text_of(res));
    case Family::aka_v2:
      break;
    case Family::plain:
      throw std::logic_error("plain Digest takes no password from a vector");
  }
  return akav2_password(algorithm.hash, res, ik_of(vector), ck_of(vector));
}

std::string binary_2g_password(const Vector& vector) {
  return std::string(12, '\0').append(text_of(vector.res()));
}

std::vector<SessionKey> session_keys(Algorithm algorithm, const Vector& vector) {
  std::vector<SessionKey> keys;
  keys.reserve(2);
  switch (algorithm.family) {
    case Family::plain:
      break;
    case Family::gsm:
      keys.push_back({"kc", to_hex(ck_of(vector).first(8))});
      break;
    case Family::aka_v1:
      keys.push_back({"ck", to_hex(ck_of(vector))});
      keys.push_back({"ik", to_hex(ik_of(vector))});
      break;
    case Family::aka_v2:
      keys.push_back({"ck_prime", to_hex(bytes_of(ck_prime(algorithm.hash, ck_of(vector))))});
      keys.push_back({"ik_prime", to_hex(bytes_of(ik_prime(algorithm.hash, ik_of(vector))))});
      break;
  }
  return keys;
}

std::string akav2_password(Hash hash, ByteView res, ByteView ik, ByteView ck) {
  const std::string key = std::string(text_of(res)).append(text_of(ik)).append(text_of(ck));
  return to_base64(bytes_of(hmac(hash, bytes_of(key), "http-digest-akav2-password")));
}

std::string ck_prime(Hash hash, ByteView ck) {
  return hmac(hash, ck, "http-digest-akav2-cipherkey");
}

std::string ik_prime(Hash hash, ByteView ik) {
  return hmac(hash, ik, "http-digest-akav2-integritykey");
}

}  // namespace quintet::auc::digest
