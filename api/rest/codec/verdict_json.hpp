// Writes a verdict straight into the output. It uses no JSON library, because it runs for every
// login.
#pragma once

#include "auc/digest/verdict.hpp"

namespace quintet::rest {

void append_verdict(std::string& out, const auc::digest::Verdict& verdict);

}  // namespace quintet::rest
