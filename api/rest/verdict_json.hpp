// Writes a verdict straight into the output. With Boost.JSON this was a sixth of a login's work.
#pragma once

#include "auc/digest/verdict.hpp"

namespace quintet::rest {

void append_verdict(std::string& out, const auc::digest::Verdict& verdict);

}  // namespace quintet::rest
