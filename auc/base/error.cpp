#include "auc/base/error.hpp"

namespace quintet::auc {

tl::unexpected<Error> fail(Error error) {
  return tl::unexpected(std::move(error));
}

tl::unexpected<Error> fail(Code code, Cause cause, std::string detail) {
  return fail({.code = code, .detail = std::move(detail), .cause = cause});
}

tl::unexpected<Error> fail_formatted(Code code, fmt::string_view detail, fmt::format_args args) {
  return fail({code, fmt::vformat(detail, args)});
}

tl::unexpected<Error> invalid_field_formatted(std::string_view field, fmt::string_view problem,
                                              fmt::format_args args) {
  return fail(field_error(Code::invalid_request, field, fmt::vformat(problem, args)));
}

Error field_error(Code code, std::string_view field, std::string_view problem) {
  Error error{
      .code = code, .detail = fmt::format("{} {}", field, problem), .field = std::string(field)};
  std::erase(error.field, '\'');  // The detail quotes a name that the user has made up.
  return error;
}

}  // namespace quintet::auc
