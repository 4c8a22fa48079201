// The hashes of RFC 7616 3.3, through OpenSSL. Each function throws std::runtime_error if that
// fails.
#pragma once

#include <initializer_list>
#include <string>

#include "auc/base/names.hpp"
#include "milenage/types.hpp"

namespace quintet::auc::digest {

/// Weakest first.
enum class Hash : std::uint8_t { md5, sha_256, sha_512_256 };

/// H() of the parts with colons between them, in lower-case hex.
std::string h(Hash hash, std::initializer_list<std::string_view> parts);

/// As bytes.
std::string hmac(Hash hash, ByteView key, std::string_view data);

}  // namespace quintet::auc::digest

template <>
inline constexpr auto quintet::auc::names<quintet::auc::digest::Hash> = name_list("MD5", "SHA-256",
                                                                                  "SHA-512-256");
