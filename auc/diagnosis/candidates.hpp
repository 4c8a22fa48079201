#pragma once

#include "auc/diagnosis/diagnosis.hpp"

namespace quintet::auc {

/// The credentials that result from making one mistake with the expected ones.
struct Candidate {
  Mistake mistake;
  std::string explanation;
  Credentials credentials;
};

/// Returns a candidate for each usual mistake in the credentials, the likeliest first.
std::vector<Candidate> candidates_for(const ExpectedCredentials& expected);

}  // namespace quintet::auc
