// The hashes of RFC 7616 3.3, through OpenSSL. Each function throws std::runtime_error if that
// fails.
#pragma once

#include <initializer_list>
#include <string>

#include "auc/base/names.hpp"
#include "milenage/types.hpp"

namespace quintet::auc::digest {

/// The hashes are in order from the weakest to the strongest.
enum class Hash : std::uint8_t { md5, sha_256, sha_512_256 };

/// Returns H() of the parts joined by colons, in lower-case hex.
std::string h(Hash hash, std::initializer_list<std::string_view> parts);

/// Returns the HMAC as raw bytes.
std::string hmac(Hash hash, ByteView key, std::string_view data);

}  // namespace quintet::auc::digest

template <>
inline constexpr auto quintet::auc::names<quintet::auc::digest::Hash> = name_list("MD5", "SHA-256",
                                                                                  "SHA-512-256");
