#pragma once

#include "auc/diagnosis/diagnosis.hpp"

namespace quintet::auc {

/// The card that one mistake makes of a belief.
struct Suspect {
  Mistake mistake;
  std::string explanation;
  Credentials credentials;
};

/// The likeliest first.
std::vector<Suspect> suspects_of(const Belief& belief);

}  // namespace quintet::auc
