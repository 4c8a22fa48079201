// Gives access to the version, the OpenAPI file and the console's files, which the build embeds in
// the binary.
#pragma once

#include <optional>
#include <string_view>

namespace quintet {

std::string_view version();
std::string_view openapi_yaml();
std::optional<std::string_view> console_file(std::string_view name);

}  // namespace quintet
