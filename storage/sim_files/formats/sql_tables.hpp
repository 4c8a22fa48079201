// What the two passes over an SQL dump have in common.
#pragma once

#include "storage/sim_files/formats/sql_scanner.hpp"
#include "storage/sim_files/layout.hpp"

namespace quintet::sims::sql {

/// Returns a value as UTF-8 text.
std::string text_in(const Value& value);

/// Works out the layout of each table's rows.
class TableVisitor : public Visitor {
 public:
  TableVisitor(const Options& options, Sink& sink) : options_(options), sink_(sink) {}

  void start_rows(const std::string& table, const std::vector<std::string>& columns) final;
  void take_row(const std::vector<Value>& values, std::size_t line) final;

 protected:
  /// `has_cards` is true if the table has both an IMSI and a key.
  virtual void take(const std::vector<Value>& values, std::size_t line, bool has_cards,
                    bool is_new_layout) = 0;

  /// Returns the number of columns if none has this name.
  std::size_t position_of(std::string_view name) const;
  /// Returns the text in the column with this name, or "".
  std::string text_under(std::string_view name, const std::vector<Value>& values) const;

  const Options& options_;
  Sink& sink_;
  std::string table_;
  std::vector<std::string> names_;
  std::optional<Layout> layout_;
};

}  // namespace quintet::sims::sql
