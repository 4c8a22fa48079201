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
  /// Is told each step, in words.
  using Narrator = std::function<void(const std::string&)>;

  Client(Card& card, Target target, Narrator narrate)
      : card_(card), target_(std::move(target)), narrate_(std::move(narrate)) {}

  /// Credentials that only name the user, for a first request (RFC 3310 5.2).
  std::string introduction(std::string_view realm) const;

  /// Credentials for the strongest challenge in `headers`: a response, AUTS, or for an empty nonce
  /// an introduction. An error says why none is answered.
  Result<std::string> answer(const std::vector<std::string>& headers);

  enum class Sent { introduction, auts, response };
  Sent sent() const { return sent_; }
  Algorithm algorithm() const { return algorithm_; }
  const std::vector<SessionKey>& keys() const { return keys_; }

  /// Whether the network has proved itself, given the success that it answered with. `info` is its
  /// Authentication-Info, or empty.
  Result<> check_success(std::string_view info, std::string_view body) const;

 private:
  Result<Parameters> choose(const std::vector<std::string>& headers);
  Result<std::optional<SyncFailure>> run_card(std::string_view nonce);
  Statement statement() const;
  Proof proof() const { return {algorithm_, statement(), password_, cnonce_}; }

  Card& card_;
  const Target target_;
  const Narrator narrate_;

  Sent sent_ = Sent::introduction;
  Parameters challenge_;
  Algorithm algorithm_;
  std::string_view qop_;
  std::string cnonce_;
  std::string password_;
  std::vector<SessionKey> keys_;
};

}  // namespace quintet::auc::digest
