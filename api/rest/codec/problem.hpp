// An error as RFC 9457 writes it.
#pragma once

#include "api/http/message.hpp"
#include "auc/base/error.hpp"

namespace boost::json {
class object;
}

namespace quintet::rest {

/// {"status", "code", "title", "detail"}, with "field" where the error is about one field, and
/// "retry_after" where waiting helps.
std::string problem_json(const auc::Error& error);

void write_problem(http::Response& response, const auc::Error& error);
/// With more members.
void write_problem(http::Response& response, const auc::Error& error,
                   const boost::json::object& extension);

}  // namespace quintet::rest
