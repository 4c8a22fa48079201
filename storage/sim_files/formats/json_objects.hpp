// Finds the objects in a JSON file, so that each can be parsed separately. That keeps memory use
// small, and gives each error a line number. The objects may follow each other, or be in an array,
// or be in {"subscribers": [...]}.
#pragma once

#include "storage/sim_files/row.hpp"

namespace quintet::sims {

using TakeObject = std::function<void(std::string_view object, Place place)>;

/// `take_profile` gets the items of the list "profiles" beside "subscribers". Throws Refusal if
/// what is between the objects is not JSON, or the text ends too soon.
void for_each_object(std::string_view text, const TakeObject& take, const TakeObject& take_profile);

}  // namespace quintet::sims
