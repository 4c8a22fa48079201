// Writes an error as 3GPP's problem details (TS 29.571 5.2.4.1).
#pragma once

#include "api/sbi/call.hpp"

namespace quintet::sbi {

/// `route` is null if the request has matched none.
void write_problem(http::Response& response, const auc::Error& error, const Route* route);

}  // namespace quintet::sbi
