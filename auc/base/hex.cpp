#include "auc/base/hex.hpp"

#include "auc/base/text.hpp"

namespace quintet::auc {
namespace {

constexpr CharClass hex_digits(is_hex_digit);

std::uint8_t nibble(char digit) {
  return (digit & 15) + 9 * (digit >> 6);
}

// Returns the length of what might be a key at the start of `text`, or 0. That is any number with
// more digits than an IMSI, in one run or in groups.
std::size_t suspicious_prefix(std::string_view text, bool is_within_word) {
  constexpr std::size_t suspicious = 16;
  std::size_t digits = 0;
  std::size_t end = 0;
  for (std::size_t at = 0; at < text.size() && is_hex_digit(text[at]);) {
    const std::string_view group = hex_digits.span(text.substr(at));
    at += group.size();
    // An IMSI is no group of a key. Nor are the letters a to f at either end of a word.
    const bool is_of_word =
        (digits == 0 && is_within_word) || (at < text.size() && is_letter(text[at]));
    if (is_digits(group, 14, 15) ||
        (is_of_word && std::ranges::all_of(group, is_letter) && group.size() < suspicious)) {
      break;
    }
    digits += group.size();
    end = at;
    at = text.find_first_not_of(" -:", at);
  }
  return digits >= suspicious ? end : 0;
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
  std::string safe;
  for (std::size_t at = 0; at < text.size();) {
    const bool is_within_word = at > 0 && is_letter(text[at - 1]) && to_lower(text[at - 1]) != 'x';
    const std::size_t size = suspicious_prefix(text.substr(at), is_within_word);
    const std::size_t harmless = std::max<std::size_t>(hex_digits.span(text.substr(at)).size(), 1);
    safe += size > 0 ? "<hidden>" : text.substr(at, harmless);
    at += size > 0 ? size : harmless;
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
