#pragma once

#include "auc/base/text.hpp"

namespace quintet::auc {

/// Returns the 14 digits that name a phone, without the check digit of an IMEI or the software
/// version of an IMEISV (TS 23.003 6.2). The result is empty if `digits` is neither.
inline std::string parse_imei(std::string_view digits) {
  return is_digits(digits, 14, 16) ? std::string(digits.substr(0, 14)) : "";
}

}  // namespace quintet::auc
