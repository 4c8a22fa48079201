// Reads the published test sets, which are not part of this project.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace quintet::test {

/// A case's fields that are text or whole numbers.
using Case = std::map<std::string, std::string>;

/// Returns the cases in the file's array at the path `list`. If the file is missing it returns
/// none, and the test should then skip with `no_published_sets`.
std::vector<Case> published(const std::string& file, const std::string& list = "cases");

constexpr const char* no_published_sets = "no published test sets in QUINTET_REFERENCE_DIR";

}  // namespace quintet::test
