#include "auc/identity/suci.hpp"

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"

namespace quintet::auc {

Result<Suci> Suci::parse(std::string_view text) {
  // No scheme's output may have more than 3,000 bytes (TS 33.501 6.12.2).
  constexpr std::size_t max_output_digits = 6000;
  const auto take = [&] {
    const std::string_view part = text.substr(0, text.find('-'));
    text.remove_prefix(std::min(part.size() + 1, text.size()));
    return part;
  };
  if (take() != "suci" || take() != "0") {
    return invalid("must start with suci-0-, as only an IMSI's SUCI is served");
  }
  const std::string_view mcc = take();
  const std::string_view mnc = take();
  const std::string_view routing_indicator = take();
  const std::string_view scheme = take();
  const std::string_view key_id = take();
  if (!is_digits(mcc, 3, 3) || !is_digits(mnc, 2, 3) || !is_digits(routing_indicator, 1, 4) ||
      scheme.size() != 1 || !is_hex_digit(scheme.front()) || !is_digits(key_id, 1, 3) ||
      parse_number(key_id) > UINT8_MAX || text.empty()) {
    return invalid("must be suci-0-<MCC>-<MNC>-<routing indicator>-<scheme>-<key id>-<output>");
  }
  const Suci suci{mcc, mnc, static_cast<std::uint8_t>(*parse_number("0x" + std::string(scheme))),
                  static_cast<std::uint8_t>(*parse_number(key_id)), text};
  if (suci.scheme == null_scheme && !suci.imsi_with(text)) {
    return invalid("has the null scheme, so it must end with the digits of an MSIN");
  }
  if (suci.scheme != null_scheme && (text.size() % 2 != 0 || text.size() > max_output_digits ||
                                     !std::ranges::all_of(text, is_hex_digit))) {
    return invalid("must end with the scheme's output, as bytes in hex");
  }
  return suci;
}

std::string Suci::output_bytes() const {
  std::vector<std::uint8_t> bytes(output.size() / 2);
  return parse_hex(output, bytes) ? std::string(text_of(bytes)) : "";
}

std::optional<Imsi> Suci::imsi_with(std::string_view msin) const {
  return msin.empty() ? std::nullopt : Imsi::parse(std::string(mcc).append(mnc).append(msin));
}

std::string msin_to_bcd(std::string_view digits) {
  std::string bytes;
  for (std::size_t i = 0; i < digits.size(); i += 2) {
    const int high = i + 1 < digits.size() ? digits[i + 1] - '0' : 0xf;
    bytes += static_cast<char>(high << 4 | (digits[i] - '0'));
  }
  return bytes;
}

std::string msin_from_bcd(std::string_view bytes) {
  std::string digits;
  for (const std::uint8_t byte : bytes_of(bytes)) {
    digits += {hex_digit(byte & 15), hex_digit(byte >> 4)};
  }
  if (digits.ends_with('f')) {
    digits.pop_back();
  }
  return digits;
}

}  // namespace quintet::auc
