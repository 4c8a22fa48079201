#pragma once

#include <memory>
#include <string>
#include <vector>

#include "auc/error.hpp"
#include "auc/imsi.hpp"
#include "auc/sqn.hpp"

namespace quintet::auc {

using milenage::Key;
using Amf = Bytes<2>;

enum class Algorithm : std::uint8_t { milenage };
template <>
inline constexpr auto names<Algorithm> = name_list("milenage");

/// All that it takes to make a subscriber's vectors, except the counter.
struct Credentials {
  Key k;
  Key opc;
  std::shared_ptr<const milenage::Constants> constants;  ///< null for the standard's
  SqnScheme scheme;
  Amf amf{0x80, 0x00};
  Algorithm algorithm = Algorithm::milenage;
  std::uint8_t res_bytes = 8;
  bool enabled = true;
};

/// Who a subscriber is. An empty field is not set.
struct Profile {
  std::string name;
  std::string msisdn;
  std::string iccid;
  std::string impi;
  std::vector<std::string> impu;

  bool operator==(const Profile&) const = default;
};

struct Subscriber {
  Imsi imsi;
  Credentials credentials;
  Sqn sqn = 0;  ///< the last one used
  Profile profile;
};

inline Error unknown_subscriber(Imsi imsi) {
  return {Code::unknown_subscriber, "no subscriber has imsi " + imsi.text() + "; add it first"};
}

}  // namespace quintet::auc
