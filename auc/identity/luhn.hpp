#pragma once

#include <string>

namespace quintet::auc {

/// Appends the check digit of an ICCID or an IMEI (TS 23.003 annex B).
inline std::string with_check_digit(std::string digits) {
  int sum = 0;
  bool is_doubled = digits.size() % 2 == 1;
  for (const char digit : digits) {
    const int value = (digit - '0') * (is_doubled ? 2 : 1);
    sum += value / 10 + value % 10;
    is_doubled = !is_doubled;
  }
  return digits += static_cast<char>('0' + (10 - sum % 10) % 10);
}

}  // namespace quintet::auc
