// Computes request-digest and response-auth (RFC 2617 3.2.2 and 3.2.3, RFC 7616 3.4).
#pragma once

#include "auc/base/text.hpp"
#include "auc/digest/algorithm.hpp"

namespace quintet::auc::digest {

/// The parameters that a response is computed over. Each value is as it stands in the header,
/// without quotes.
struct Statement {
  std::string_view username;
  std::string_view realm;
  std::string_view nonce;
  std::string_view uri;
  std::string_view qop;  ///< If it is empty, `nc` and `cnonce` are not used.
  std::string_view nc;
  std::string_view cnonce;
};

/// Computes the digests by which the user and the server each prove that they know the password.
class Proof {
 public:
  /// `first_cnonce` is that of the nonce's first answer, which fixes the key of a -sess algorithm.
  Proof(Algorithm algorithm, const Statement& statement, std::string_view password,
        std::string_view first_cnonce)
      : hash_(algorithm.hash),
        statement_(statement),
        ha1_(h(hash_, {statement.username, statement.realm, password})) {
    if (algorithm.session) {
      ha1_ = h(hash_, {ha1_, statement.nonce, first_cnonce});
    }
  }

  std::string response(std::string_view method, std::string_view body) const {
    const Statement& s = statement_;
    const std::string ha2 = equal_ignoring_case(s.qop, "auth-int")
                                ? h(hash_, {method, s.uri, h(hash_, {body})})
                                : h(hash_, {method, s.uri});
    return s.qop.empty() ? h(hash_, {ha1_, s.nonce, ha2})
                         : h(hash_, {ha1_, s.nonce, s.nc, s.cnonce, s.qop, ha2});
  }

  /// `body` is that of the server's response.
  std::string rspauth(std::string_view body) const { return response("", body); }

 private:
  Hash hash_;
  Statement statement_;
  std::string ha1_;
};

/// Compares in constant time, ignoring the case of `received`.
inline bool is_same_digest(std::string_view expected, std::string_view received) {
  return equal_in_constant_time(bytes_of(expected), bytes_of(lower_case(received)));
}

}  // namespace quintet::auc::digest
