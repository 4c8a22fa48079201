#include "auc/base/error.hpp"

namespace quintet::auc {

Error field_error(Code code, std::string_view field, std::string_view problem) {
  Error error{
      .code = code, .detail = fmt::format("{} {}", field, problem), .field = std::string(field)};
  std::erase(error.field, '\'');  // The detail quotes a name that the user has made up.
  return error;
}

}  // namespace quintet::auc
