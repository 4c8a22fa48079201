// Base64, as in RFC 4648 4.
#pragma once

#include <optional>
#include <string>

#include "milenage/types.hpp"

namespace quintet::auc {

std::string to_base64(ByteView bytes);

/// Returns the decoded bytes, or nothing if `text` is not base64. White space is skipped, and the
/// padding may be missing.
std::optional<std::string> parse_base64(std::string_view text);

}  // namespace quintet::auc
