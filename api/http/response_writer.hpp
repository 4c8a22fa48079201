// Writes responses by hand: Beast's serialiser would cost more than the vector in them.
#pragma once

#include "api/http/message.hpp"

namespace quintet::http {

std::string_view reason_phrase(unsigned status);

/// `connection` is the value of that header, or empty for none.
void write_head(std::string& out, const Response& response, std::string_view connection);

}  // namespace quintet::http
