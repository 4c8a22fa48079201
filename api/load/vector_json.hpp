// Reads a vector in the JSON of REST or of Nudm.
#pragma once

#include <simdjson.h>

#include "auc/aka/vector.hpp"

namespace quintet::load {

using Json = simdjson::simdjson_result<simdjson::dom::element>;

/// Returns an empty text for anything but a string.
std::string_view text_in(const Json& json);
bool read_vector(const Json& json, auc::Vector& vector);

}  // namespace quintet::load
