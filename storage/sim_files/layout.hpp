// Which column holds which field: by a header, or by the shape of a program's own rows.
#pragma once

#include "storage/sim_files/columns.hpp"
#include "storage/sim_files/record.hpp"

namespace quintet::sims {

struct Layout {
  std::vector<Column> columns;
  std::optional<Format> program;  ///< whose rows these are, if they have no header

  /// If it names an IMSI and another field.
  static std::optional<Layout> of_header(const Record& record);
  /// If it has the shape of a row of pySim, srsRAN or hostapd, or `asked` is one of these.
  static std::optional<Layout> of_row(const Record& record, std::optional<Format> asked);

  /// columns.size() if there is none.
  std::size_t position_of(Field field) const;
  bool has(Field field) const { return position_of(field) < columns.size(); }

  /// Tells `reading` of the columns. Throws Refusal if they are ambiguous.
  void announce(Reading& reading, std::size_t line) const;
};

}  // namespace quintet::sims
