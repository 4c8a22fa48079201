// Writes responses directly, because Beast's serialiser would cost more than computing the vector
// that a response carries.
#pragma once

#include "api/http/message.hpp"

namespace quintet::http {

/// Every response starts with these bytes.
constexpr std::string_view start_of_head = "HTTP/1.1 ";

std::string_view reason_phrase(unsigned status);

/// Appends the header lines that do not depend on the version of HTTP.
void write_headers(std::string& out, const Response& response);

/// Appends the status line and the headers. `connection` is the value of the Connection header,
/// which is omitted if the value is empty.
void write_head(std::string& out, const Response& response, std::string_view connection);

}  // namespace quintet::http
