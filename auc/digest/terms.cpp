#include "auc/digest/terms.hpp"

#include "auc/base/text.hpp"

namespace quintet::auc::digest {

std::string_view Terms::qop_options() const {
  if (auth_int) {
    return auth ? "auth,auth-int" : "auth-int";
  }
  return auth ? "auth" : "";
}

bool Terms::offers(std::string_view qop) const {
  return (auth && equal_ignoring_case(qop, "auth")) ||
         (auth_int && equal_ignoring_case(qop, "auth-int")) || (qop.empty() && !auth && !auth_int);
}

Result<> Terms::check() const {
  const char* const what = algorithm.session ? "a -sess algorithm" : "max_uses above 1";
  if (needs_long_password() && algorithm.family == Family::gsm) {
    return invalid("{} is not for 2GAKA, whose password has only 32 bits", what);
  }
  if (needs_long_password() && qop_options().empty()) {
    return invalid("{} needs a qop, because only an answer with a qop has a cnonce and an nc",
                   what);
  }
  return {};
}

}  // namespace quintet::auc::digest
