// What the build puts into the binary.
#pragma once

#include <string_view>

namespace quintet {

std::string_view version();
std::string_view openapi_yaml();

}  // namespace quintet
