#pragma once

#include "storage/json/object_reader.hpp"

namespace quintet::rest {

using ObjectReader = storage::ObjectReader;
using Json = storage::Json;

simdjson::dom::parser& parser_of_this_thread();

/// An empty body is read as {}. The result is valid until `parser` parses another body.
auc::Result<Json> parse_json(std::string& body,
                             simdjson::dom::parser& parser = parser_of_this_thread());

/// Returns the items of a body of the form {"<name>": [...]}. Fails with `too_large` if there are
/// more than `max_count`.
auc::Result<simdjson::dom::array> parse_list(
    std::string& body, std::string_view name, std::size_t max_count,
    simdjson::dom::parser& parser = parser_of_this_thread());

}  // namespace quintet::rest
