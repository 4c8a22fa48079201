#pragma once

#include <string>
#include <string_view>

#include "auc/base/error.hpp"
#include "auc/identity/imsi.hpp"
#include "milenage/types.hpp"

namespace quintet::auc {

/// A network's MCC and MNC. MNC 01 and MNC 001 are different networks.
class Plmn {
 public:
  /// An error's detail completes the sentence "<field> ...".
  static Result<Plmn> parse(std::string_view mcc, std::string_view mnc);
  /// An IMSI does not say how long its MNC is, so this goes by what is usual in its country.
  static Plmn home_of(Imsi imsi);

  std::string mcc() const { return {mcc_.begin(), mcc_.end()}; }
  std::string mnc() const { return {mnc_.data(), mnc_.back() == 0 ? 2U : 3U}; }
  /// The SN id of TS 33.401 A.2.
  Bytes<3> sn_id() const;
  /// Returns mnc<MNC>.mcc<MCC>.3gppnetwork.org.
  std::string domain() const;
  /// The serving network name of TS 33.501 6.1.1.4.
  Bytes<32> serving_network_name() const;

 private:
  Plmn(std::string_view mcc, std::string_view mnc);

  std::array<char, 3> mcc_;
  std::array<char, 3> mnc_;  // The last byte is zero if the MNC has two digits.
};

}  // namespace quintet::auc
