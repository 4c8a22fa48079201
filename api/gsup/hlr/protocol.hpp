#pragma once

#include "api/peers/session.hpp"

namespace quintet::gsup {

/// `context` must outlive its connections.
net::Protocol protocol(const peers::Context& context);

}  // namespace quintet::gsup
