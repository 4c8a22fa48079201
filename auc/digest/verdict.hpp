// The request that a SIP or HTTP server passes on, and the verdict that tells it how to respond.
#pragma once

#include "auc/digest/terms.hpp"

namespace quintet::auc::digest {

struct Request {
  std::string realm;
  std::string method;
  std::string authorization;  ///< The header as received, or empty if there was none.
  std::string username;       ///< The user to challenge if the header names nobody.
  std::string body;           ///< The request's body, for auth-int.
  std::string response_body;  ///< The response's body, for rspauth under auth-int.
  std::optional<std::string> uri;
  std::optional<std::string> public_identity;
  std::string source;  ///< The end user's address in canonical form, or empty if it is unknown.

  Terms terms;  ///< These apply if a challenge is issued.
  std::string server_data;
  bool next_nonce = false;

  /// True if an unauthenticated user sees the verdict. A user who cannot be challenged then gets a
  /// decoy challenge, so that the verdict does not reveal which subscribers exist.
  bool hide_subscribers = false;
  /// True if the caller has named no algorithm. A subscriber that has no card then gets plain MD5.
  bool may_fall_back = false;
};

enum class Reason : std::uint8_t {
  ok,
  // These reasons come with a challenge.
  initial,
  resync,
  stale,
  identity_needed,
  // These reasons deny the request.
  wrong_response,
  unknown_subscriber,
  subscriber_disabled,
  invalid_auts,
  wrong_identity,
  malformed,
};

constexpr bool is_challenge(Reason reason) {
  return reason > Reason::ok && reason < Reason::wrong_response;
}

constexpr std::string_view result_of(Reason reason) {
  if (reason == Reason::ok) {
    return "ok";
  }
  return is_challenge(reason) ? "challenge" : "denied";
}

struct Verdict {
  Reason reason;
  /// Holds WWW-Authenticate for a challenge, Authentication-Info for `ok`, and the detail of a
  /// denial.
  std::string text;
  std::vector<SessionKey> keys;
  Imsi imsi;             ///< It is set only for `ok`.
  std::string username;  ///< It is set only for `ok`.
};

}  // namespace quintet::auc::digest

template <>
inline constexpr auto quintet::auc::names<quintet::auc::digest::Reason> = name_list(
    "ok", "initial", "resync", "stale", "identity_needed", "wrong_response", "unknown_subscriber",
    "subscriber_disabled", "invalid_auts", "wrong_identity", "malformed");
