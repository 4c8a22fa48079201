#include "auc/base/hex.hpp"

#include "auc/base/text.hpp"

namespace quintet::auc {
namespace {

std::uint8_t nibble(char digit) {
  return (digit & 15) + 9 * (digit >> 6);
}

}  // namespace

std::string to_hex(ByteView bytes) {
  std::string text(2 * bytes.size(), '0');
  char* out = text.data();
  for (; bytes.size() >= sizeof(Block); bytes = bytes.subspan(sizeof(Block))) {
    out = write_hex(out, first_bytes<sizeof(Block)>(text_of(bytes)));
  }
  for (const std::uint8_t byte : bytes) {
    out = write_hex<1>(out, {byte});
  }
  return text;
}

Result<> parse_hex(std::string_view text, std::span<std::uint8_t> out) {
  const std::size_t wanted = 2 * out.size();
  std::size_t digits = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == ' ' || text[i] == '\t') {
      continue;
    }
    if (!is_hex_digit(text[i])) {
      return invalid("must be {} hex digits, but character {} is not 0-9 or a-f", wanted, i + 1);
    }
    if (digits < wanted) {
      out[digits / 2] = static_cast<std::uint8_t>(out[digits / 2] << 4 | nibble(text[i]));
    }
    ++digits;
  }
  if (digits != wanted) {
    return invalid("must be {} hex digits, not {}", wanted, digits);
  }
  return {};
}

std::string bare_hex(std::string_view text) {
  std::string digits(text.substr(starts_with_ignoring_case(text, "0x") ? 2 : 0));
  std::erase(digits, ':');
  return digits;
}

std::string redact(std::string_view text) {
  // A number with more digits than an IMSI, in one run or in groups, might be a key.
  constexpr std::size_t suspicious = 16;
  std::string safe;
  while (!text.empty()) {
    std::size_t end = 0;
    std::size_t digits = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
      if (is_hex_digit(text[i])) {
        ++digits;
        end = i + 1;
      } else if ((text[i] != ' ' && text[i] != '-' && text[i] != ':') || digits == 0) {
        break;
      }
    }
    end = std::max<std::size_t>(end, 1);
    safe += digits >= suspicious ? "<hidden>" : text.substr(0, end);
    text.remove_prefix(end);
  }
  return safe;
}

std::string quote(std::string_view name) {
  constexpr std::size_t longest = 40;
  std::string safe = redact(name.substr(0, 2 * longest));
  if (safe.size() > longest || name.size() > 2 * longest) {
    safe = safe.substr(0, longest) + "...";
  }
  std::ranges::replace_if(
      safe, [](char c) { return is_control(c) || (c & 0x80) != 0; }, '?');
  return "'" + safe + "'";
}

}  // namespace quintet::auc
