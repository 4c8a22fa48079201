#pragma once

#include "auc/base/error.hpp"
#include "auc/digest/algorithm.hpp"

namespace quintet::auc::digest {

/// What a challenge offers. Its answer is held to these, whatever it claims.
struct Terms {
  Algorithm algorithm;
  bool auth = true;
  bool auth_int = false;
  std::uint32_t max_uses = 1;

  /// As a challenge lists it. Empty for none.
  std::string_view qop_options() const;
  /// Whether an answer may have this `qop`, which is empty for none.
  bool offers(std::string_view qop) const;

  /// Whether they ask for more than a 32-bit password can bear.
  bool stretch_password() const { return algorithm.session || max_uses > 1; }
  /// What can be checked without knowing the subscriber.
  Result<> check() const;
};

}  // namespace quintet::auc::digest
