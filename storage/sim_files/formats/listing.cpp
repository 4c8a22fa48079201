// Reads a table that has one cell on each line, as when a mail's HTML is saved as text: first the
// names of the columns, and then the values of each row.
#include "auc/base/text.hpp"
#include "storage/sim_files/formats/formats.hpp"
#include "storage/sim_files/splitter.hpp"
#include "storage/sim_files/table.hpp"
#include "storage/sim_files/unicode.hpp"

namespace quintet::sims {
namespace {

// Gives the lines that are not empty.
struct Lines {
  std::string_view next() {
    std::string_view line;
    while (line.empty() && !rest.empty()) {
      line = trim_padding(take_line(rest));
      ++number;
    }
    return line;
  }
  std::string_view peek() const { return Lines(*this).next(); }

  std::string_view rest;
  std::size_t number = 0;
};

bool is_listed_value(std::string_view line) {
  return line.size() >= 4 && std::ranges::all_of(line, auc::is_hex_digit);
}

// Reads from the first name that Quintet knows up to the first value.
std::optional<Record> read_listed_header(Lines& lines, const Options& options) {
  constexpr std::size_t max_lines = 1000;
  Record header;
  while (!lines.rest.empty() && lines.number < max_lines &&
         (header.cells.empty() || !is_listed_value(lines.peek()))) {
    const std::string_view name = lines.next();
    if (!header.cells.empty() || Column::named(name).field) {
      header.cells.emplace_back(name.substr(0, 100));
    }
  }
  header.line = lines.number;
  const std::optional<Layout> layout = Layout::of_header(header, options);
  return layout && layout->has(Field::k) ? std::optional(header) : std::nullopt;
}

}  // namespace

bool is_listing(std::string_view text, const Options& options) {
  Lines lines{text};
  return read_listed_header(lines, options).has_value();
}

void read_listing(std::string_view file, const Options& options, Sink& sink) {
  Lines lines{file};
  const Record header = read_listed_header(lines, options).value();
  Table table(sink, Table::Kind::strict, options);
  table.add(header);
  while (is_listed_value(lines.peek())) {
    stop_if_unwanted(options);
    Record record{.cells = {std::string(lines.next())}};
    record.line = lines.number;
    while (record.cells.size() < header.cells.size() && is_listed_value(lines.peek())) {
      record.cells.emplace_back(lines.next());
    }
    table.add(record);
  }
  if (holds_key(lines.rest)) {
    refuse(
        "line {}: the list of values ends here, but more keys follow; put the cards into a "
        "table with a header such as IMSI,Ki,OPc",
        lines.number + 1);
  }
}

}  // namespace quintet::sims
