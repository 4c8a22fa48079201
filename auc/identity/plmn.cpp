#include "auc/identity/plmn.hpp"

#include "auc/base/text.hpp"

namespace quintet::auc {

Plmn::Plmn(std::string_view mcc, std::string_view mnc)
    : mcc_{mcc[0], mcc[1], mcc[2]}, mnc_{mnc[0], mnc[1], mnc.size() == 3 ? mnc[2] : '\0'} {}

Result<Plmn> Plmn::parse(std::string_view mcc, std::string_view mnc) {
  if (!is_digits(mcc, 3, 3)) {
    return invalid(R"(must have an mcc of 3 digits, such as "001")");
  }
  if (!is_digits(mnc, 2, 3)) {
    return invalid(R"(must have an mnc of 2 or 3 digits, such as "01")");
  }
  return Plmn(mcc, mnc);
}

Plmn Plmn::home_of(Imsi imsi) {
  constexpr std::string_view three_digit_countries =
      "302 310 311 312 313 314 315 316 334 338 342 344 346 348 365 708 722 732";
  const std::string digits = imsi.text();
  const std::string mcc = digits.substr(0, 3);
  return {mcc, digits.substr(3, three_digit_countries.find(mcc) == std::string::npos ? 2 : 3)};
}

Bytes<3> Plmn::sn_id() const {
  const auto bcd = [](char high, char low) {
    return static_cast<std::uint8_t>((high == '\0' ? 15 : high - '0') << 4 | (low - '0'));
  };
  return {bcd(mcc_[1], mcc_[0]), bcd(mnc_[2], mcc_[2]), bcd(mnc_[1], mnc_[0])};
}

std::string Plmn::domain() const {
  return std::string(text_of(serving_network_name()).substr(3));
}

Bytes<32> Plmn::serving_network_name() const {
  const std::size_t mnc_digits = mnc_[2] == '\0' ? 2 : 3;
  Bytes<32> name;
  std::copy_n("5G:mnc000.mcc000.3gppnetwork.org", name.size(), name.data());
  std::copy_n(mnc_.begin(), mnc_digits, name.data() + 9 - mnc_digits);
  std::ranges::copy(mcc_, name.data() + 13);
  return name;
}

}  // namespace quintet::auc
