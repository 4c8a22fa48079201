// Reads a card vendor's output file. It has "name : value" lines, then a var_out line that names
// the columns, and then the rows.
#include "auc/base/text.hpp"
#include "storage/sim_files/formats/formats.hpp"
#include "storage/sim_files/splitter.hpp"
#include "storage/sim_files/table.hpp"
#include "storage/sim_files/unicode.hpp"

namespace quintet::sims {
namespace {

struct Header {
  std::optional<std::uint64_t> quantity;
  bool has_transport_key = false;
  std::vector<Field> settings;  // The fields that the header sets for all rows.
  Record columns;
  std::string_view rows;
};

std::optional<Header> read_header(std::string_view text) {
  constexpr std::size_t max_lines = 1000;
  constexpr std::size_t max_line_bytes = 4096;
  Header header;
  for (std::size_t number = 1; !text.empty() && number <= max_lines; ++number) {
    const std::string_view line = take_line(text).substr(0, max_line_bytes);
    header.has_transport_key = header.has_transport_key || declares_transport_key(line);
    const std::size_t colon = line.find(':');
    if (colon == std::string::npos) {
      continue;
    }
    const std::string name = normalised_name(line.substr(0, colon));
    const std::string_view value = trim_padding(line.substr(colon + 1));
    if (name == "quantity") {
      std::string digits(value.substr(0, value.find_first_not_of("0123456789,.' ")));
      std::erase_if(digits, [](char c) { return !auc::is_digit(c); });
      header.quantity = digits.empty() ? header.quantity : auc::parse_number(digits);
    } else if (const auto field = Column::named(name).field;
               is_among(field, {Field::opc, Field::op, Field::op_type, Field::algorithm, Field::amf,
                                Field::sqn})) {
      header.settings.push_back(*field);
    } else if (name == "varout") {
      header.columns = {number, auc::split(value, '/')};
      std::erase(header.columns.cells, "");
      header.rows = text;
      return header;
    }
  }
  return std::nullopt;
}

}  // namespace

bool is_vendor_file(std::string_view text) {
  return read_header(text).has_value();
}

void read_vendor(std::string_view file, const Options& options, Sink& sink) {
  const std::optional<Header> header = read_header(file);
  if (!header || !Layout::of_header(header->columns, options)) {
    refuse("a vendor's file needs a line such as var_out: ICCID/IMSI/KI, and this has none");
  }
  sink.format = Format::vendor;
  sink.has_transport_key = header->has_transport_key;
  for (const Field field : header->settings) {
    sink.note(
        fmt::format("the header's {} is ignored; only columns and options count", name_of(field)));
  }
  Table table(sink, Table::Kind::strict, options);
  table.add(header->columns);

  std::size_t rows = 0;
  const std::string_view start = header->rows.substr(0, 200);
  const std::size_t mark = start.find_first_of(",;");
  const bool is_spaced =
      mark == std::string::npos || start.substr(0, mark).find_first_of("*#") != std::string::npos;
  Splitter splitter(header->rows, is_spaced ? ' ' : start[mark], header->columns.line + 1);
  while (const Record* const record = splitter.next()) {
    const std::string& first = record->cells.front();
    if (!record->is_comment && !first.starts_with('*') &&
        (!first.empty() || record->cells.size() > 1 || !record->split_error.empty())) {
      ++rows;
      sink.progress = splitter.progress();
      table.add(*record);
    }
  }
  if (header->quantity.value_or(rows) != rows) {
    refuse(
        "the header's Quantity is {}, but the file has {}; it was cut short or edited, so "
        "get a whole copy, or correct Quantity",
        *header->quantity, auc::counted(rows, "row"));
  }
}

}  // namespace quintet::sims
