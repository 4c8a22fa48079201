// Turns records into rows, for every tabular format. It finds the layout, skips titles and
// comments, and rejects a record whose cells may have shifted into the wrong columns.
#pragma once

#include "storage/sim_files/layout.hpp"
#include "storage/sim_files/row_builder.hpp"

namespace quintet::sims {

class Table {
 public:
  enum class Kind {
    text,
    spaced,  ///< Spaces separate the cells, so an empty cell shifts the later ones.
    sheet,   ///< Each cell records its own column, so none can shift.
    strict,  ///< Every record must have every column.
  };

  Table(Sink& sink, Kind kind, const Options& options)
      : sink_(sink), kind_(kind), options_(options), row_(sink) {}

  /// `add` and `finish` throw Refusal if no layout is found.
  void add(const Record& record);
  void finish() const;

  /// Rates how much the first rows that `read` produces look like a table of subscribers. Higher is
  /// better, and 0 means that no layout was found.
  static std::size_t score(const std::function<void(Sink&)>& read);

 private:
  bool find_layout(const Record& record);
  void use_layout(Layout layout, std::size_t line);
  bool has_imsi(const Record& record) const;
  std::string column_mismatch(const Record& record) const;
  void add_row(const Record& record);

  Sink& sink_;
  Kind kind_;
  const Options& options_;
  RowBuilder row_;
  std::optional<Layout> layout_;
  std::size_t imsi_position_ = 0;
  std::size_t cells_tried_as_header_ = 0;

  // These are used only until the layout is found.
  std::optional<Layout> commented_header_;
  std::optional<std::size_t> stray_line_;
  std::size_t titles_ = 0;
  std::string why_no_header_;
};

}  // namespace quintet::sims
