// Finds the rows in the dumps of MySQL, MariaDB, PostgreSQL and SQLite. It takes bytes, because a
// binary string is text in no encoding.
#pragma once

#include "storage/sim_files/options.hpp"

namespace quintet::sims::sql {

struct Value {
  enum Kind : std::uint8_t { null, string, hex, number };

  Kind kind = null;
  std::string text;  ///< A string's bytes, or the digits of a hex literal.
};

class Visitor {
 public:
  virtual ~Visitor() = default;

  /// Rows follow. `columns` is empty if the dump does not name them.
  virtual void start_rows(const std::string& table, const std::vector<std::string>& columns) = 0;
  virtual void take_row(const std::vector<Value>& values, std::size_t line) = 0;
  /// A statement changes the table in a way that only a database can follow.
  virtual void take_change(const std::string& table, std::size_t line) = 0;
};

/// Throws Refusal. It keeps `progress` between 0 and 1.
void scan(std::string_view dump, const Options& options, Visitor& visitor, double& progress);

}  // namespace quintet::sims::sql
