// Works out which column holds which field, from a header or from the shape of a headerless row.
#pragma once

#include "storage/sim_files/products.hpp"
#include "storage/sim_files/record.hpp"

namespace quintet::sims {

struct Layout {
  std::vector<Column> columns;
  std::optional<Format> program;  ///< The program that wrote the rows, if they have no header.
  const Product* product = nullptr;

  /// Returns a layout if `record` names an IMSI column and at least one other known field.
  static std::optional<Layout> of_header(const Record& record, const Options& options);
  /// Returns a layout if `record` looks like a row of pySim, srsRAN, hostapd or Magma. One that
  /// only holds a key will do if the options name such a format, or number the columns.
  static std::optional<Layout> of_row(const Record& record, const Options& options);
  /// `table` is the name of the table that has these columns, if it has one.
  static Layout of_names(std::span<const std::string> names, const Options& options,
                         std::string_view table = "");

  /// Returns `columns.size()` if no column holds `field`.
  std::size_t position_of(Field field) const;
  bool has(Field field) const { return position_of(field) < columns.size(); }
  /// Returns whether the columns are those of the product that writes this format.
  bool is_of(Format format) const;

  /// Records in `reading` which columns are used and which are ignored. Throws Refusal if the
  /// columns are ambiguous.
  void report_columns(ReadSummary& reading, std::size_t line) const;
};

}  // namespace quintet::sims
