#include "api/sbi/problem.hpp"

#include <boost/json/serialize.hpp>

#include "api/http/response_writer.hpp"

namespace quintet::sbi {
namespace {

using auc::Cause;
using auc::Code;

struct Refusal {
  unsigned status;
  std::string_view cause;
};

// TS 29.500 5.2.7.2
std::string_view cause_of_invalid(const auc::Error& error, const Route* route) {
  if (route == nullptr || error.field.empty()) {
    return "INVALID_MSG_FORMAT";
  }
  if (error.field.starts_with("query ")) {
    return error.cause == Cause::missing_field ? "MANDATORY_QUERY_PARAM_MISSING"
                                               : "OPTIONAL_QUERY_PARAM_INCORRECT";
  }
  if (error.cause == Cause::missing_field) {
    return "MANDATORY_IE_MISSING";
  }
  const std::string outermost = error.field.substr(0, error.field.find('.'));
  const bool is_mandatory =
      outermost.starts_with('{') || std::ranges::count(route->mandatory, outermost) > 0;
  return is_mandatory ? "MANDATORY_IE_INCORRECT" : "OPTIONAL_IE_INCORRECT";
}

// TS 29.503 6.1.7.3, 6.2.7.3 and 6.3.7.3
Refusal refusal_of_subscriber(const auc::Error& error, const Route* route) {
  switch (error.cause) {
    case Cause::unsupported_scheme:
      return {501, "UNSUPPORTED_PROTECTION_SCHEME"};
    case Cause::unknown_home_key:
    case Cause::wrong_profile:
      return {403, "INVALID_HN_PUBLIC_KEY_IDENTIFIER"};
    case Cause::wrong_public_key:
    case Cause::bad_scheme_output:
      return {403, "INVALID_SCHEME_OUTPUT"};
    case Cause::barred_access:
      return {403, "RAT_NOT_ALLOWED"};
    case Cause::no_apn:
      return {403, "UNKNOWN_5GS_SUBSCRIPTION"};
    default:
      return {403, route != nullptr && route->service == Service::ueau ? "AUTHENTICATION_REJECTED"
                                                                       : "ACCESS_NOT_ALLOWED"};
  }
}

Refusal refusal_of(const auc::Error& error, const Route* route) {
  switch (error.code) {
    case Code::invalid_request:
      return {400, cause_of_invalid(error, route)};
    case Code::unauthenticated:
      return {401, ""};
    case Code::forbidden:
    case Code::subscriber_disabled:
    case Code::invalid_auts:
    case Code::unsupported_vector_type:
    case Code::sqn_exhausted:
    case Code::conflict:
      return refusal_of_subscriber(error, route);
    case Code::unknown_subscriber:
      return {404, "USER_NOT_FOUND"};
    case Code::not_found:
      if (error.cause == Cause::not_registered) {
        return {404, "CONTEXT_NOT_FOUND"};
      }
      return {404, route ? "DATA_NOT_FOUND" : "RESOURCE_URI_STRUCTURE_NOT_FOUND"};
    case Code::method_not_allowed:
      return {405, ""};
    case Code::precondition_failed:
      return {412, ""};
    case Code::too_large:
      return {413, ""};
    case Code::rate_limited:
      return {429, "NF_CONGESTION_RISK"};
    case Code::unavailable:
      break;
  }
  // Open5GS turns a 503 into 5GMM cause 111, after which a phone stays away for 12 minutes. After a
  // 500 it tries again in 10 seconds (TS 24.501 5.5.1.2.7).
  return {500, "SYSTEM_FAILURE"};
}

// A field of the body is named by a JSON pointer.
std::string parameter_of(std::string field) {
  if (field.starts_with('{') || field.starts_with("query ")) {
    return field;
  }
  std::ranges::replace(field, '.', '/');
  return '/' + field;
}

}  // namespace

void write_problem(http::Response& response, const auc::Error& error, const Route* route) {
  const auto [status, cause] =
      error.result_code == 0 ? refusal_of(error, route) : Refusal{error.result_code, ""};
  boost::json::object problem{
      {"title", http::reason_phrase(status)}, {"status", status}, {"detail", error.detail}};
  if (!cause.empty()) {
    problem["cause"] = cause;
  }
  if (!error.field.empty()) {
    problem["invalidParams"].emplace_array().push_back(
        boost::json::object{{"param", parameter_of(error.field)}, {"reason", error.detail}});
  }
  response.status = status;
  response.body = serialize(problem);
  response.add_header("Content-Type", "application/problem+json");
  if (error.code == Code::rate_limited || error.code == Code::unavailable) {
    response.add_header("Retry-After", std::to_string(error.retry_after.count()));
  }
}

}  // namespace quintet::sbi
