#include "storage/sim_files/table.hpp"

#include <fmt/format.h>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"

namespace quintet::sims {
namespace {

constexpr std::size_t max_titles = 200;
// Looking a column's name up is slow. Past this many cells, a further header is a faulty row.
constexpr std::size_t max_cells_tried_as_header = 500'000;

std::size_t filled(const Record& record) {
  return record.cells.size() - std::ranges::count(record.cells, std::string_view());
}

bool resembles_subscriber(const Record& record) {
  return std::ranges::any_of(record.cells, holds_key) &&
         (filled(record) > 2 || std::ranges::any_of(record.cells, resembles_imsi));
}

// Such a cell starts with #, but does not make its row a comment.
bool is_spreadsheet_error(std::string_view cell) {
  return std::ranges::count(
             auc::name_list("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!"), cell) > 0;
}

// A name may really start with an apostrophe. The apostrophe counts as a text marker only if no
// letter follows it, if the rest needs a marker, or if the row's IMSI has the same marker.
Cell name_in(std::string_view text, std::string_view imsi) {
  if (!text.starts_with('\'') || (imsi.starts_with('\'') && imsi.ends_with('\''))) {
    return strip_text_marker(text);
  }
  const bool is_forced = imsi.starts_with('\'') || text.size() == 1 ||
                         is_null_value(text.substr(1)) || !auc::is_letter(text[1]) ||
                         needs_text_marker(text.substr(1));
  return {text.substr(is_forced ? 1 : 0), is_forced};
}

// Joins the cells into a line of the form "name: value", whichever separator has split it.
std::string as_line(const Record& record) {
  std::string line;
  for (const std::string& cell : record.cells) {
    line +=
        normalised_name(line) == "transportkey" && !line.ends_with(':') && cell != ":" ? ":" : "";
    line += cell.substr(0, 100);
    if (line.size() > 100) {
      break;
    }
  }
  return line;
}

// Explains why a record that names the IMSI's column is not taken for a header. It returns an empty
// string for any other record.
std::string why_no_header(const Record& record) {
  constexpr std::size_t max_named = 5;
  std::vector<std::string> unknown;
  bool names_imsi = false;
  for (const std::string& cell : record.cells) {
    if (Column::named(strip_text_marker(cell).text).field == Field::imsi) {
      names_imsi = true;
    } else if (!cell.empty() && unknown.size() < max_named) {
      unknown.push_back(auc::quote(cell));
    }
  }
  if (!names_imsi || record.is_comment) {
    return "";
  }
  return fmt::format(
      "the header on line {} has the IMSI, but no other column that Quintet knows{}; say what they "
      "hold with --column FIELD=NAME, or name them as `quintet export` does, such as k, opc or "
      "msisdn",
      record.line, unknown.empty() ? "" : fmt::format(": {}", auc::join(unknown, ", ")));
}

}  // namespace

void Table::add(const Record& record) {
  if (filled(record) == 0 && record.split_error.empty()) {
    return;
  }
  if (!layout_ && !find_layout(record)) {
    return;
  }
  const bool is_data_row = has_imsi(record);
  // In a table with a header, a first cell such as #1 may be a name or a row number, and then the
  // row is not a comment.
  if (record.is_comment && !is_spreadsheet_error(record.cells[0]) &&
      (layout_->program || imsi_position_ == 0 || !is_data_row ||
       !auc::is_digits(record.cells[0].substr(1), 0, 9))) {
    if (resembles_subscriber(record)) {
      sink_.note("rows that start with # are comments, and were left out");
    }
    return;
  }
  if (!is_data_row && kind_ != Kind::strict && cells_tried_as_header_ < max_cells_tried_as_header) {
    cells_tried_as_header_ += record.cells.size();
    // A further header appears where several files were concatenated.
    if (std::optional<Layout> next = Layout::of_header(record, options_)) {
      return use_layout(std::move(*next), record.line);
    }
  }
  if (std::string why = column_mismatch(record); !why.empty()) {
    return sink_.reject({{record.line}, "", std::move(why)});
  }
  add_row(record);
}

// Looks for the layout in `record`. Returns true if the record is itself the first row of data.
bool Table::find_layout(const Record& record) {
  if (std::optional<Layout> header = Layout::of_header(record, options_)) {
    if (!record.is_comment && std::ranges::any_of(record.cells, holds_key)) {
      refuse(
          "line {} has both a header and a key, so the file may have lost its line ends; with "
          "curl, use --data-binary",
          record.line);
    }
    if (record.is_comment) {
      commented_header_ = std::move(header);
    } else {
      use_layout(std::move(*header), record.line);
    }
    return false;
  }
  if (why_no_header_.empty()) {
    why_no_header_ = why_no_header(record);
  }
  if (declares_transport_key(as_line(record))) {
    sink_.has_transport_key = true;
  }
  if (record.is_comment) {
    return false;
  }

  // The files of pySim, srsRAN and hostapd name their columns in a comment, but that comment does
  // not always list all of them.
  std::optional<Layout> shape = Layout::of_row(record, options_);
  if (commented_header_ && resembles_subscriber(record) &&
      (!shape || (commented_header_->columns.size() == record.cells.size() &&
                  commented_header_->has(Field::k) &&
                  commented_header_->position_of(Field::k) != shape->position_of(Field::k)))) {
    const bool is_aligned =
        commented_header_->position_of(Field::imsi) < record.cells.size() &&
        resembles_imsi(record.cells[commented_header_->position_of(Field::imsi)]);
    shape = is_aligned ? commented_header_ : shape;
  }
  if (shape) {
    use_layout(std::move(*shape), record.line);
    return true;
  }
  if (!stray_line_ && resembles_subscriber(record)) {
    stray_line_ = record.line;
  }
  if (++titles_ > max_titles) {
    finish();
  }
  return false;
}

void Table::use_layout(Layout layout, std::size_t line) {
  layout.report_columns(sink_, line);
  imsi_position_ = layout.position_of(Field::imsi);
  if (stray_line_ && !layout_) {
    sink_.reject({{*stray_line_},
                  "",
                  layout.program
                      ? "has a key, but not the columns of the rows after it"
                      : "looks like a subscriber, but is above the header; move it below"});
  }
  layout_ = std::move(layout);
}

bool Table::has_imsi(const Record& record) const {
  return imsi_position_ < record.cells.size() && resembles_imsi(record.cells[imsi_position_]);
}

// Returns the reason why the record's cells do not match the columns, or an empty string.
std::string Table::column_mismatch(const Record& record) const {
  const std::vector<Column>& columns = layout_->columns;
  const std::size_t size = record.cells.size();
  if (!record.split_error.empty() || kind_ == Kind::sheet || size == columns.size()) {
    return std::string(record.split_error);
  }
  for (std::size_t i = columns.size(); i < size; ++i) {
    if (!record.cells[i].empty()) {
      return fmt::format(
          "has {} cells for {} columns; put quotes around a cell that holds the separator", size,
          columns.size());
    }
  }
  for (std::size_t i = size; i < columns.size(); ++i) {
    const bool is_required = layout_->program
                                 ? columns[i].field == Field::amf || columns[i].field == Field::sqn
                                 : kind_ == Kind::spaced;
    if (kind_ == Kind::strict || is_required || columns[i].trait == Column::other_key) {
      return fmt::format("has {} cells for {} columns; one is missing, or the file was cut short",
                         size, columns.size());
    }
  }
  return {};
}

void Table::add_row(const Record& record) {
  row_.start({record.line}, layout_->product,
             layout_->program ? std::optional(Radix::hex) : std::nullopt);
  bool has_value = false;
  for (std::size_t i = 0; i < record.cells.size(); ++i) {
    const std::string& text = record.cells[i];
    if (text.empty()) {
      continue;
    }
    if (i >= layout_->columns.size() || layout_->columns[i].name.empty()) {
      Column unnamed = column_for({}, nullptr, options_, i + 1);
      unnamed.name = std::to_string(i + 1);
      sink_.ignore(fmt::format("(column {}, which has no name)", i + 1));
      row_.take(unnamed, {text});
      continue;
    }
    const Column& column = layout_->columns[i];
    if (column.field == Field::name || (column.field == Field::password && !is_null_value(text))) {
      const Cell cell =
          name_in(text, has_imsi(record) ? record.cells[imsi_position_] : std::string_view());
      row_.take(column, {cell.is_exact ? unescape_controls(cell.text) : cell.text, cell.is_exact});
    } else if (!is_null_value(text)) {
      row_.take(column,
                strip_text_marker(column.field == Field::impi ? text : without_fraction(text)));
    }
    has_value = has_value || (column.field && row_.has(*column.field));
  }
  if (has_value || resembles_subscriber(record)) {
    row_.finish();
  }
}

void Table::finish() const {
  if (!layout_ && !why_no_header_.empty()) {
    refuse("{}", why_no_header_);
  }
  if (!layout_) {
    refuse(
        "the format is not recognised: no row names the columns, and none is laid out as pySim's, "
        "srsRAN's, hostapd's or Magma's. Add a header such as IMSI,Ki,OPc above the rows, or say "
        "which column holds what, by its name or number: --column imsi=1 --column k=2 --column "
        "opc=3. "
        "If it is one program's file, give --format");
  }
}

std::size_t Table::score(const std::function<void(Sink&)>& read) {
  std::size_t rows = 0;
  std::size_t good = 0;
  Preview preview([&](const Row& row) {
    good += resembles_imsi(row[Field::imsi].text) ? 1 : 0;
    return ++rows < 20;
  });
  preview.run(read);
  const auto& names = preview.columns.values;
  return good + (std::ranges::count(names, std::string_view()) < std::ssize(names) ? 1 : 0);
}

}  // namespace quintet::sims
