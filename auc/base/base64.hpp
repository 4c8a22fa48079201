// RFC 4648 4.
#pragma once

#include <optional>
#include <string>

#include "milenage/types.hpp"

namespace quintet::auc {

std::string to_base64(ByteView bytes);

/// The bytes, as a string. White space is skipped, and the padding may be missing.
std::optional<std::string> parse_base64(std::string_view text);

}  // namespace quintet::auc
