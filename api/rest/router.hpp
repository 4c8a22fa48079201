// Finds a request's route, and checks that its caller may take it.
#pragma once

#include "api/http/handler.hpp"
#include "api/rest/services.hpp"

namespace quintet::rest {

http::Application application(const Services& services);

}  // namespace quintet::rest
