// The user's end of Digest AKA, over any protocol.
#pragma once

#include <functional>

#include "auc/aka/card.hpp"
#include "auc/digest/header.hpp"
#include "auc/digest/proof.hpp"

namespace quintet::auc::digest {

class Client {
 public:
  struct Target {
    std::string username;
    std::string method;
    std::string uri;
    std::string body;
  };
  /// Receives a description of each step, for a person to read.
  using StepLogger = std::function<void(const std::string&)>;

  Client(Card& card, Target target, StepLogger log_step)
      : card_(card), target_(std::move(target)), log_step_(std::move(log_step)) {}

  /// Returns credentials that only name the user, for a first request (RFC 3310 5.2).
  std::string identity_only(std::string_view realm) const;

  /// Returns credentials for the strongest challenge in `headers`. They hold a response or AUTS, or
  /// only name the user if the nonce is empty. An error says why no challenge can be answered. Its
  /// code is `unauthenticated` for a MAC failure.
  Result<std::string> answer(const std::vector<std::string>& headers);

  enum class Sent { identity_only, auts, response };
  Sent sent() const { return sent_; }
  Algorithm algorithm() const { return algorithm_; }
  const std::vector<SessionKey>& keys() const { return keys_; }

  /// Checks that the network has authenticated itself in its success response. `info` is that
  /// response's Authentication-Info, and is empty if it had none.
  Result<> check_success(std::string_view info, std::string_view body) const;

 private:
  Result<Parameters> choose(const std::vector<std::string>& headers);
  Result<std::optional<SyncFailure>> run_card(std::string_view nonce);
  Statement statement() const;
  Proof proof() const { return {algorithm_, statement(), password_, cnonce_}; }

  Card& card_;
  const Target target_;
  const StepLogger log_step_;

  Sent sent_ = Sent::identity_only;
  Parameters challenge_;
  Algorithm algorithm_;
  std::string_view qop_;
  std::string cnonce_;
  std::string password_;
  std::vector<SessionKey> keys_;
};

}  // namespace quintet::auc::digest
