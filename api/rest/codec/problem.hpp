// Writes an error as RFC 9457 problem details.
#pragma once

#include "api/http/message.hpp"
#include "auc/base/error.hpp"

namespace boost::json {
class object;
}

namespace quintet::rest {

unsigned status_of(const auc::Error& error);

/// Returns an object with "status", "code", "title" and "detail". It also has "field" if the error
/// is about one field, and "retry_after" if waiting helps.
std::string problem_json(const auc::Error& error);

void write_problem(http::Response& response, const auc::Error& error);
/// This overload adds the members of `extension` to the problem object.
void write_problem(http::Response& response, const auc::Error& error,
                   const boost::json::object& extension);

}  // namespace quintet::rest
