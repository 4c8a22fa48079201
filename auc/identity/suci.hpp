// The concealed identity of a 5G subscriber, in its text form (TS 23.003 2.2B,
// TS 29.503 6.3.6.3.2).
#pragma once

#include <string>

#include "auc/base/error.hpp"
#include "auc/identity/imsi.hpp"

namespace quintet::auc {

/// It refers to the text that it was parsed from.
struct Suci {
  static constexpr std::string_view prefix = "suci-";
  static constexpr unsigned null_scheme = 0;

  /// Parses suci-0-<MCC>-<MNC>-<routing indicator>-<scheme>-<key id>-<output>. An error's detail
  /// completes the sentence "<field> ...".
  static Result<Suci> parse(std::string_view text);

  /// Returns the output of a scheme other than the null scheme, as bytes.
  std::string output_bytes() const;
  /// Returns the IMSI with this MSIN, or nothing if those are not the digits of one.
  std::optional<Imsi> imsi_with(std::string_view msin) const;

  std::string_view mcc;
  std::string_view mnc;
  std::uint8_t scheme = null_scheme;
  std::uint8_t key_id = 0;
  /// These are the MSIN's digits for the null scheme, and otherwise hex digits.
  std::string_view output;
};

/// Converts an MSIN to and from the plaintext of a SUCI. Each byte holds two digits, the first in
/// its low half, and a last half that is left over is F.
std::string msin_to_bcd(std::string_view digits);
std::string msin_from_bcd(std::string_view bytes);

}  // namespace quintet::auc
