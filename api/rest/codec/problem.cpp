#include "api/rest/codec/problem.hpp"

#include <boost/json/object.hpp>
#include <boost/json/serialize.hpp>

#include "api/http/response_writer.hpp"

namespace quintet::rest {
namespace {

using auc::Code;

bool waiting_helps(Code code) {
  return code == Code::rate_limited || code == Code::unavailable;
}

boost::json::object to_json(const auc::Error& error) {
  const unsigned status = status_of(error);
  boost::json::object problem{{"status", status},
                              {"code", name_of(error.code)},
                              {"title", http::reason_phrase(status)},
                              {"detail", error.detail}};
  if (!error.field.empty()) {
    problem["field"] = error.field;
  }
  if (waiting_helps(error.code)) {
    problem["retry_after"] = error.retry_after.count();
  }
  return problem;
}

}  // namespace

unsigned status_of(const auc::Error& error) {
  if (error.result_code != 0) {
    return error.result_code;
  }
  switch (error.code) {
    case Code::invalid_request:
      return 400;
    case Code::unauthenticated:
      return 401;
    case Code::forbidden:
    case Code::subscriber_disabled:
      return 403;
    case Code::unknown_subscriber:
    case Code::not_found:
      return 404;
    case Code::method_not_allowed:
      return 405;
    case Code::conflict:
    case Code::sqn_exhausted:
      return 409;
    case Code::precondition_failed:
      return 412;
    case Code::too_large:
      return 413;
    case Code::invalid_auts:
    case Code::unsupported_vector_type:
      return 422;
    case Code::rate_limited:
      return 429;
    case Code::unavailable:
      break;
  }
  return 503;
}

std::string problem_json(const auc::Error& error) {
  return serialize(to_json(error));
}

void write_problem(http::Response& response, const auc::Error& error) {
  write_problem(response, error, {});
}

void write_problem(http::Response& response, const auc::Error& error,
                   const boost::json::object& extension) {
  response.status = status_of(error);
  response.add_header("Content-Type", "application/problem+json");
  if (waiting_helps(error.code)) {
    response.add_header("Retry-After", std::to_string(error.retry_after.count()));
  } else if (error.code == Code::unauthenticated) {
    response.add_header("WWW-Authenticate", "Bearer");
  }
  boost::json::object problem = to_json(error);
  problem.insert(extension.begin(), extension.end());
  response.body = serialize(problem) + '\n';
}

}  // namespace quintet::rest
