// A user's Authorization header, checked for its form.
#pragma once

#include "auc/digest/header.hpp"
#include "auc/digest/proof.hpp"

namespace quintet::auc::digest {

class Answer {
 public:
  /// No header at all.
  Answer() = default;
  /// An error's detail says what is malformed.
  static Result<Answer> parse(std::string_view header);

  const Statement& statement() const { return statement_; }
  std::string_view response() const { return response_; }
  /// What it says that it used. That is believed only in an error's detail.
  std::string_view algorithm() const { return parameters_["algorithm"]; }

  /// Whether it answers some challenge. A phone's first request only names its user.
  bool has_proof() const { return !statement_.nonce.empty() && (auts_ || !response_.empty()); }
  /// 1 where there is no qop.
  std::uint32_t nc() const { return nc_; }
  /// Nothing if the nonce cannot be one of ours.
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
