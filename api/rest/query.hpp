// The parts of a URL, decoded.
#pragma once

#include <map>
#include <span>
#include <string>

#include "auc/error.hpp"

namespace quintet::rest {

using Query = std::map<std::string, std::string, std::less<>>;

/// A parameter that is not in `known`, or comes twice, is an error.
auc::Result<Query> parse_query(std::string_view text, std::span<const std::string_view> known);

auc::Result<std::string> decode_segment(std::string_view segment);

}  // namespace quintet::rest
