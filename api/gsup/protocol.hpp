#pragma once

#include "api/peers/session.hpp"

namespace quintet::gsup {

/// `services` must outlive its connections.
net::Protocol protocol(const peers::Services& services);

}  // namespace quintet::gsup
