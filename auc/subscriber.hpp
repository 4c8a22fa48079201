#pragma once

#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "auc/error.hpp"
#include "auc/imsi.hpp"
#include "auc/key.hpp"
#include "auc/service_profile.hpp"
#include "auc/sqn.hpp"
#include "auc/whereabouts.hpp"

namespace quintet::auc {

using Amf = Bytes<2>;

enum class Algorithm : std::uint8_t { milenage, tuak, xor_3g, xor_2g };
template <>
inline constexpr auto names<Algorithm> = name_list("milenage", "tuak", "xor", "xor-2g");

constexpr bool uses_opc(Algorithm algorithm) {
  return algorithm == Algorithm::milenage || algorithm == Algorithm::tuak;
}

/// Whether the algorithm can give a RES of this size.
constexpr bool has_res_of(Algorithm algorithm, std::uint64_t bytes) {
  if (algorithm == Algorithm::tuak) {
    return bytes == 4 || bytes == 8 || bytes == 16 || bytes == 32;
  }
  return bytes >= 4 && bytes <= (algorithm == Algorithm::milenage ? 8 : 16);
}

/// All that it takes to make a subscriber's vectors, except the counter.
struct Credentials {
  Key k;
  Key opc;  ///< or TOPc. The XOR algorithms use none, and may have none
  std::shared_ptr<const milenage::Constants> constants;  ///< null for the standard's
  SqnScheme scheme;
  Amf amf{0x80, 0x00};
  Algorithm algorithm = Algorithm::milenage;
  std::uint8_t res_bytes = 8;
  std::uint8_t keccak_iterations = 1;
  bool enabled = true;

  bool is_standard_milenage() const { return algorithm == Algorithm::milenage && !constants; }
  milenage::Constants milenage_constants() const {
    return constants ? *constants : milenage::Constants();
  }

  bool operator==(const Credentials& other) const {
    const auto values = [](const Credentials& c) {
      return std::tie(c.k, c.opc, c.scheme, c.amf, c.algorithm, c.res_bytes, c.keccak_iterations,
                      c.enabled);
    };
    return values(*this) == values(other) && milenage_constants() == other.milenage_constants();
  }
};

/// Who a subscriber is, and what it may use. An empty field is not set.
struct Profile {
  std::string name;
  std::string msisdn;
  std::string iccid;
  std::string impi;
  std::vector<std::string> impu;
  ServiceProfile service;

  bool operator==(const Profile&) const = default;
};

struct Subscriber {
  Imsi imsi;
  Credentials credentials;
  Sqn sqn = 0;  ///< the last one used
  Profile profile;
  Whereabouts whereabouts;  ///< which only Store::relocate changes

  bool operator==(const Subscriber&) const = default;
};

inline Error unknown_subscriber(Imsi imsi) {
  return {Code::unknown_subscriber, "no subscriber has imsi " + imsi.text() + "; add it first"};
}

inline Error subscriber_disabled() {
  return {Code::subscriber_disabled, "this subscriber is disabled; set enabled to true"};
}

}  // namespace quintet::auc
