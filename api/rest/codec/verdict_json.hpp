// Writes a verdict straight into the output. No JSON library: this is on every login's path.
#pragma once

#include "auc/digest/verdict.hpp"

namespace quintet::rest {

void append_verdict(std::string& out, const auc::digest::Verdict& verdict);

}  // namespace quintet::rest
