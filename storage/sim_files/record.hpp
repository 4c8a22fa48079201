#pragma once

#include <string>
#include <vector>

namespace quintet::sims {

/// A line of a text file or a row of a sheet, before its columns have a meaning.
struct Record {
  std::size_t line = 0;
  std::vector<std::string> cells;  ///< without quotes and padding
  bool is_comment = false;         ///< it starts with #, and may be data all the same
  std::string_view flaw;           ///< why it could not be split
};

/// Excel's own limit.
constexpr std::size_t max_columns = 16'384;

}  // namespace quintet::sims
