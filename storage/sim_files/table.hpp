// Records into rows, for every format that is a table: finds the layout, passes over titles and
// comments, and refuses a record whose cells may have slipped out of their columns.
#pragma once

#include "storage/sim_files/layout.hpp"

namespace quintet::sims {

class Table {
 public:
  enum class Kind {
    text,
    spaced,  ///< an empty cell leaves no trace, so the later ones slip
    sheet,   ///< a cell knows its column, and cannot slip
    strict,  ///< a record has every column
  };

  Table(Sink& sink, Kind kind, std::optional<Format> asked)
      : sink_(sink), kind_(kind), asked_(asked) {}

  /// These throw Refusal if no layout is found.
  void add(const Record& record);
  void finish() const;

  /// How well the start of what `read` sends makes a table: 0 if not at all.
  static std::size_t score(const std::function<void(Sink&)>& read);

 private:
  bool find_layout(const Record& record);
  void adopt(Layout layout, std::size_t line);
  bool has_imsi(const Record& record) const;
  std::string misfit(const Record& record) const;
  void add_row(const Record& record);

  Sink& sink_;
  Kind kind_;
  std::optional<Format> asked_;
  std::optional<Layout> layout_;
  std::size_t imsi_position_ = 0;

  // Until there is a layout.
  std::optional<Layout> commented_;
  std::optional<std::size_t> stray_line_;
  std::size_t titles_ = 0;
};

}  // namespace quintet::sims
