#pragma once

#include <string>
#include <vector>

namespace quintet::sims {

/// A line of a text file or a row of a sheet, before its columns have a meaning.
struct Record {
  std::size_t line = 0;
  std::vector<std::string> cells;  ///< Quotes and padding have been removed.
  bool is_comment = false;         ///< It starts with #, but may still turn out to be data.
  std::string_view split_error;    ///< Why it could not be split into cells, or empty.
};

/// This is the most columns that Excel allows.
constexpr std::size_t max_columns = 16'384;

}  // namespace quintet::sims
