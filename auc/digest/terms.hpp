#pragma once

#include "auc/base/error.hpp"
#include "auc/digest/algorithm.hpp"

namespace quintet::auc::digest {

/// The options that a challenge offers. An answer is checked against these, whatever options the
/// answer itself names.
struct Terms {
  Algorithm algorithm;
  bool auth = true;
  bool auth_int = false;
  std::uint32_t max_uses = 1;

  /// Returns the qop values as a challenge lists them, or an empty string if none is offered.
  std::string_view qop_options() const;
  /// Whether an answer may have this `qop`, which is empty if the answer has none.
  bool offers(std::string_view qop) const;

  /// Whether these terms are unsafe with a password of only 32 bits.
  bool needs_long_password() const { return algorithm.session || max_uses > 1; }
  /// Checks the rules that do not depend on the subscriber.
  Result<> check() const;
};

}  // namespace quintet::auc::digest
