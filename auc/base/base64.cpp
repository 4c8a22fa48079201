#include "auc/base/base64.hpp"

#include <openssl/evp.h>

#include "auc/base/text.hpp"

namespace quintet::auc {
namespace {

std::uint8_t* writable(std::string& text) {
  return reinterpret_cast<std::uint8_t*>(text.data());
}

}  // namespace

std::string to_base64(ByteView bytes) {
  std::string text((bytes.size() + 2) / 3 * 4, '\0');
  EVP_EncodeBlock(writable(text), bytes.data(), static_cast<int>(bytes.size()));
  return text;
}

// The text is checked and padded here, because OpenSSL's decoder needs whole groups of four digits,
// and accepts "=" anywhere.
std::optional<std::string> parse_base64(std::string_view text) {
  std::string digits(text);
  std::erase_if(digits, [](char c) { return is_space(c); });
  digits.erase(digits.find_last_not_of('=') + 1);
  static constexpr CharClass alphabet(
      [](char c) { return is_letter(c) || is_digit(c) || c == '+' || c == '/'; });
  if (digits.size() % 4 == 1 || alphabet.span(digits) != digits) {
    return std::nullopt;
  }
  const std::size_t size = digits.size() * 3 / 4;
  digits.resize((digits.size() + 3) / 4 * 4, '=');
  std::string bytes(digits.size() / 4 * 3, '\0');
  EVP_DecodeBlock(writable(bytes), bytes_of(digits).data(), static_cast<int>(digits.size()));
  bytes.resize(size);
  return bytes;
}

}  // namespace quintet::auc
