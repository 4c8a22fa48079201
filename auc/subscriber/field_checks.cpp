#include "auc/subscriber/field_checks.hpp"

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
  // Cards pad an odd number of digits with F.
  const bool is_padded = iccid.ends_with('f') || iccid.ends_with('F');
  return iccid.empty() || is_digits(iccid.substr(0, iccid.size() - (is_padded ? 1 : 0)), 1, 22)
             ? ""
             : "must be at most 22 digits";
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

}  // namespace quintet::auc
