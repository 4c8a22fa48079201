// Values in PostgreSQL's binary format. A parameter is an int8, a bytea, or an array of either.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct pg_result;

namespace quintet::storage::postgres {

using Numbers = std::vector<std::int64_t>;
using Strings = std::vector<std::string>;

std::string parameter(std::int64_t number);
std::string parameter(std::string_view bytes);
std::string parameter(const Numbers& numbers);
std::string parameter(const Strings& strings);

class Row {
 public:
  Row(const pg_result* result, int index) : result_(result), index_(index) {}

  /// Reads an int8, or a bool, int2 or int4 that is not negative. NULL reads as 0.
  std::int64_t number(int column) const;
  bool flag(int column) const { return number(column) != 0; }
  /// Reads a bytea or a text. NULL reads as an empty string.
  std::string_view bytes(int column) const;

 private:
  const pg_result* result_;
  int index_;
};

/// A statement's result, which its rows point into.
class Rows {
 public:
  /// Takes ownership of `result`.
  explicit Rows(pg_result* result = nullptr);

  auto begin() const { return rows_.begin(); }
  auto end() const { return rows_.end(); }
  std::size_t size() const { return rows_.size(); }
  bool empty() const { return rows_.empty(); }
  const Row& front() const { return rows_.at(0); }

 private:
  std::unique_ptr<pg_result, void (*)(pg_result*)> result_;
  std::vector<Row> rows_;
};

}  // namespace quintet::storage::postgres
