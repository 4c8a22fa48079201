// Turns the values of a JSON document into the texts that an import's fields take.
#pragma once

#include <functional>
#include <string>

#include <simdjson.h>

namespace quintet::sims {

constexpr std::size_t max_path_bytes = 100;

/// The items of a list are separated by spaces.
void append_text(std::string& text, simdjson::dom::element json);

/// Calls `take` with the dotted path and the text of each value below `json` that is not empty.
void for_each_leaf(simdjson::dom::element json, std::string& path,
                   const std::function<void(const std::string&, std::string_view)>& take);

}  // namespace quintet::sims
