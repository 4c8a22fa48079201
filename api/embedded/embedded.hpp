// What the build puts into the binary.
#pragma once

#include <optional>
#include <string_view>

namespace quintet {

std::string_view version();
std::string_view openapi_yaml();
std::optional<std::string_view> console_file(std::string_view name);

}  // namespace quintet
