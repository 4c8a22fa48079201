#include "auc/subscriber/field_checks.hpp"

#include <fmt/format.h>

#include "auc/base/text.hpp"
#include "auc/identity/ims_uri.hpp"
#include "auc/subscriber/service_profile.hpp"

namespace quintet::auc {
namespace {

constexpr std::size_t max_impu_count = 32;

bool is_identity(std::string_view text) {
  return text.size() <= max_text_bytes &&
         std::ranges::none_of(text, [](char c) { return is_control(c) || c == ' '; });
}

bool is_impu(std::string_view text) {
  const std::size_t colon = text.find(':');
  const std::string_view scheme = text.substr(0, colon);
  return is_identity(text) && colon < text.size() - 1 &&
         (scheme == "sip" || scheme == "sips" || scheme == "tel");
}

}  // namespace

std::string check_text(const std::string& text) {
  return text.size() <= max_text_bytes ? ""
                                       : fmt::format("must be at most {} bytes", max_text_bytes);
}

std::string check_msisdn(const std::string& msisdn) {
  return msisdn.empty() || is_digits(without_plus(msisdn), 1, 15)
             ? ""
             : "must be at most 15 digits, with or without a + before them";
}

std::string check_iccid(const std::string& iccid) {
  // Cards pad their digits with F. ITU-T E.118 allows 19, but programs write longer ones.
  const std::string digits = iccid.substr(0, iccid.find_last_not_of("fF") + 1);
  return iccid.empty() || (iccid.size() <= 32 && is_digits(digits, 1, 32))
             ? ""
             : "must be at most 32 digits";
}

std::string check_impi(const std::string& impi) {
  return is_identity(impi)
             ? ""
             : fmt::format("must be at most {} bytes, with no spaces or control characters",
                           max_text_bytes);
}

std::string check_impu(const std::vector<std::string>& impu) {
  return impu.size() <= max_impu_count && std::ranges::all_of(impu, is_impu)
             ? ""
             : fmt::format("must list at most {} sip:, sips: or tel: URIs of at most {} bytes each",
                           max_impu_count, max_text_bytes);
}

std::string check_other_msisdns(const std::vector<std::string>& msisdns) {
  constexpr std::size_t most = 7;
  const auto is_number = [](const std::string& each) {
    return !each.empty() && check_msisdn(each).empty();
  };
  return msisdns.size() <= most && std::ranges::all_of(msisdns, is_number)
             ? ""
             : fmt::format("must list at most {} numbers, each of 1 to 15 digits", most);
}

std::string check_access_restrictions(const std::vector<std::string>& restrictions) {
  const auto is_right = [&](const std::string& each) {
    return from_name<Access>(each) && std::ranges::count(restrictions, each) == 1;
  };
  return restrictions.size() <= names<Access>.size() && std::ranges::all_of(restrictions, is_right)
             ? ""
             : fmt::format("must list some of these, once each: {}", join(names<Access>, ", "));
}

// These characters need no escaping in a path, a log line or a spreadsheet.
std::string check_profile_name(const std::string& name) {
  constexpr std::size_t longest = 64;
  const auto is_alphanumeric = [](char c) { return is_letter(c) || is_digit(c); };
  const auto fits = [&](char c) { return is_alphanumeric(c) || c == '.' || c == '_' || c == '-'; };
  return name.empty() || (name.size() <= longest && is_alphanumeric(name.front()) &&
                          std::ranges::all_of(name, fits))
             ? ""
             : fmt::format(
                   "must be 1 to {} letters, digits or . _ -, starting with a letter or digit",
                   longest);
}

}  // namespace quintet::auc
