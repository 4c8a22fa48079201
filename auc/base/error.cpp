#include "auc/base/error.hpp"

namespace quintet::auc {

Error field_error(Code code, std::string_view field, std::string_view problem) {
  return {
      .code = code, .detail = fmt::format("{} {}", field, problem), .field = std::string(field)};
}

}  // namespace quintet::auc
