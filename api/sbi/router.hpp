// Finds the route of a request on the SBI, and the peer that has sent it.
#pragma once

#include "api/sbi/call.hpp"

namespace quintet::sbi {

/// `context` must outlive the connections.
http::Application application(const Context& context);

}  // namespace quintet::sbi
