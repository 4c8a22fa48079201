// Parses a user's Authorization header. It checks the syntax, but not the response.
#pragma once

#include "auc/digest/header.hpp"
#include "auc/digest/proof.hpp"

namespace quintet::auc::digest {

class Answer {
 public:
  /// Stands for a request that has no Authorization header.
  Answer() = default;
  /// An error's detail says what is malformed.
  static Result<Answer> parse(std::string_view header);

  const Statement& statement() const { return statement_; }
  std::string_view response() const { return response_; }
  /// The algorithm that the header names. It is not trusted, and appears only in an error's detail.
  std::string_view algorithm() const { return parameters_["algorithm"]; }

  /// Whether the header answers some challenge. A phone's first request only names its user.
  bool has_proof() const { return !statement_.nonce.empty() && (auts_ || !response_.empty()); }
  /// Returns the nonce count, which is 1 if the header has no qop.
  std::uint32_t nc() const { return nc_; }
  /// Returns the RAND in the nonce, or nothing if the nonce cannot be one of ours.
  const std::optional<Block>& rand() const { return rand_; }
  const std::optional<Auts>& auts() const { return auts_; }

 private:
  Result<> read_auts();
  Result<> read_proof();

  Parameters parameters_;
  Statement statement_;
  std::string_view response_;
  std::uint32_t nc_ = 1;
  std::optional<Block> rand_;
  std::optional<Auts> auts_;
};

}  // namespace quintet::auc::digest
