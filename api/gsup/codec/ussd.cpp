#include "api/gsup/codec/ussd.hpp"

namespace quintet::gsup {
namespace {

enum BerTag : std::uint8_t {
  integer = 0x02,
  octet_string = 0x04,
  sequence = 0x30,
  invoke_component = 0xa1,
  return_result_component = 0xa2,
  return_error_component = 0xa3,
};

constexpr char process_unstructured_ss_request = 59;
constexpr char default_alphabet = 0x0f;  // TS 23.038 5

// Removes the first element from `rest` and returns its content, if it has this tag and is whole.
std::optional<std::string_view> take_element(std::string_view& rest, BerTag tag) {
  constexpr char one_more_length_byte = '\x81';
  const std::size_t head = rest.size() > 1 && rest[1] == one_more_length_byte ? 3 : 2;
  if (rest.size() < head || static_cast<std::uint8_t>(rest[0]) != tag) {
    return std::nullopt;
  }
  const std::size_t size = static_cast<std::uint8_t>(rest[head - 1]);
  if (head + size > rest.size()) {
    return std::nullopt;
  }
  const std::string_view content = rest.substr(head, size);
  rest.remove_prefix(head + size);
  return content;
}

std::string element(BerTag tag, const std::string& content) {
  return std::string{static_cast<char>(tag), static_cast<char>(content.size())} + content;
}

std::string integer_element(auto value) {
  return element(integer, {static_cast<char>(value)});
}

// Moves the bits of each `from`-bit unit into `to`-bit units, lowest bit first (TS 23.038 6.1.2.3).
// Bits that do not fill a last unit are dropped.
std::string repack(std::string_view units, unsigned from, unsigned to) {
  std::string packed;
  unsigned bits = 0;
  unsigned count = 0;
  for (const char unit : units) {
    bits |= static_cast<unsigned>(static_cast<std::uint8_t>(unit)) << count;
    for (count += from; count >= to; count -= to, bits >>= to) {
      packed += static_cast<char>(bits & ((1U << to) - 1));
    }
  }
  return packed;
}

// Seven spare bits would be read as the character @, so they hold a carriage return instead.
std::string pack_septets(std::string_view text) {
  const std::string padded = std::string(text) + (text.size() % 8 == 7 ? '\r' : '\0');
  return repack(padded, 7, 8);
}

std::string unpack_septets(std::string_view bytes) {
  std::string text = repack(bytes, 8, 7);
  if (text.size() % 8 == 0 && text.ends_with('\r')) {
    text.pop_back();
  }
  return text;
}

}  // namespace

std::optional<SsInvoke> parse_invoke(std::string_view component) {
  std::string_view rest = take_element(component, invoke_component).value_or("");
  const std::string_view id = take_element(rest, integer).value_or("");
  const std::string_view operation = take_element(rest, integer).value_or("");
  if (id.size() != 1 || operation.size() != 1) {
    return std::nullopt;
  }
  SsInvoke invoke{static_cast<std::uint8_t>(id.front())};
  if (operation.front() == process_unstructured_ss_request) {
    std::string_view argument = take_element(rest, sequence).value_or("");
    const bool has_coding = take_element(argument, octet_string).has_value();
    const std::optional<std::string_view> text = take_element(argument, octet_string);
    if (!has_coding || !text) {
      return std::nullopt;
    }
    invoke.ussd = unpack_septets(*text);
  }
  return invoke;
}

std::string ussd_result(const SsInvoke& invoke, std::string_view text) {
  const std::string result = element(sequence, element(octet_string, {default_alphabet}) +
                                                   element(octet_string, pack_septets(text)));
  return element(return_result_component,
                 integer_element(invoke.id) +
                     element(sequence, integer_element(process_unstructured_ss_request) + result));
}

std::string ss_error(const SsInvoke& invoke, SsError error) {
  return element(return_error_component, integer_element(invoke.id) + integer_element(error));
}

}  // namespace quintet::gsup
