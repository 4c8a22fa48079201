// What a SIP or HTTP server tells of a request, and what it is told to do.
#pragma once

#include "auc/digest/terms.hpp"

namespace quintet::auc::digest {

struct Request {
  std::string realm;
  std::string method;
  std::string authorization;  ///< as received; empty if there was none
  std::string username;       ///< who to challenge, if the header names nobody
  std::string body;           ///< for auth-int
  std::string response_body;  ///< for rspauth under auth-int
  std::optional<std::string> uri;
  std::optional<std::string> public_identity;
  std::string source;  ///< the end user's address, in one form for each; empty if unknown

  Terms terms;  ///< for a new challenge
  std::string server_data;
  bool next_nonce = false;

  /// The verdict goes to a stranger, so whoever cannot be challenged gets a decoy.
  bool hide_subscribers = false;
};

enum class Reason : std::uint8_t {
  ok,
  // A challenge:
  initial,
  resync,
  stale,
  identity_needed,
  // A denial:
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
  /// WWW-Authenticate for a challenge, Authentication-Info for ok, and the detail of a denial.
  std::string text;
  std::vector<SessionKey> keys;
  Imsi imsi;             ///< for ok
  std::string username;  ///< for ok
};

}  // namespace quintet::auc::digest

template <>
inline constexpr auto quintet::auc::names<quintet::auc::digest::Reason> = name_list(
    "ok", "initial", "resync", "stale", "identity_needed", "wrong_response", "unknown_subscriber",
    "subscriber_disabled", "invalid_auts", "wrong_identity", "malformed");
