#pragma once

#include "storage/json/object_reader.hpp"

namespace quintet::rest {

using ObjectReader = storage::ObjectReader;
using Json = storage::Json;

/// An empty body is {}. The result lasts until this thread parses another.
auc::Result<Json> parse_json(std::string& body);

/// The items of a body that is {"<name>": [...]}. More than `most` are too_large.
auc::Result<simdjson::dom::array> parse_list(std::string& body, std::string_view name,
                                             std::size_t most);

}  // namespace quintet::rest
