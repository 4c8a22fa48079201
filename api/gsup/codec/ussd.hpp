// The components of TS 24.080 3.6 that carry a USSD request and its answer, in BER.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace quintet::gsup {

struct SsInvoke {
  std::uint8_t id = 0;
  /// What the user has dialled. It is absent for any operation but ProcessUnstructuredSS-Request.
  std::optional<std::string> ussd;
};

/// Returns nothing unless `component` is a well-formed Invoke.
std::optional<SsInvoke> parse_invoke(std::string_view component);

/// `text` must be short, and have only letters, digits, spaces and punctuation of ASCII's first 64.
std::string ussd_result(const SsInvoke& invoke, std::string_view text);

/// The error codes of TS 24.080 4.5.
enum class SsError : std::uint8_t { ss_not_available = 18, facility_not_supported = 21 };
std::string ss_error(const SsInvoke& invoke, SsError error);

}  // namespace quintet::gsup
