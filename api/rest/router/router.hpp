// Finds a request's route, and checks that the caller may use it.
#pragma once

#include "api/http/handler.hpp"
#include "api/rest/router/route.hpp"

namespace quintet::rest {

/// Both arguments must outlive the connections.
http::Application application(const Context& context, std::span<const Route> routes);

}  // namespace quintet::rest
