// The checks of single values, which the table of fields refers to. Each returns an empty string
// for a right value, and otherwise words that complete the sentence "<field> ...".
#pragma once

#include <string>
#include <vector>

#include <fmt/core.h>

namespace quintet::auc {

template <std::uint64_t Least, std::uint64_t Most>
std::string check_range(const std::uint64_t& number) {
  return number >= Least && number <= Most ? "" : fmt::format("must be from {} to {}", Least, Most);
}

/// Allows any text that is not too long.
std::string check_text(const std::string& text);

std::string check_msisdn(const std::string& msisdn);
std::string check_iccid(const std::string& iccid);
std::string check_impi(const std::string& impi);
std::string check_impu(const std::vector<std::string>& impu);
std::string check_other_msisdns(const std::vector<std::string>& msisdns);
std::string check_access_restrictions(const std::vector<std::string>& restrictions);
/// An empty name stands for the default profile.
std::string check_profile_name(const std::string& name);

}  // namespace quintet::auc
