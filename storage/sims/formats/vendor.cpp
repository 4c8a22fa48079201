// A card maker's output file: "name : value" lines, then var_out with the columns, then the rows.
#include "auc/text.hpp"
#include "storage/sims/formats/formats.hpp"
#include "storage/sims/splitter.hpp"
#include "storage/sims/table.hpp"
#include "storage/sims/unicode.hpp"

namespace quintet::sims {
namespace {

struct Header {
  std::optional<std::uint64_t> quantity;
  bool has_transport_key = false;
  Record columns;
  std::string_view rows;
};

std::optional<Header> read_header(std::string_view text) {
  constexpr std::size_t max_lines = 1000;
  constexpr std::size_t max_line_bytes = 4096;
  Header header;
  for (std::size_t number = 1; !text.empty() && number <= max_lines; ++number) {
    const std::string_view line = take_line(text).substr(0, max_line_bytes);
    const std::size_t colon = line.find(':');
    if (colon == std::string::npos) {
      continue;
    }
    const std::string name = bare_name(line.substr(0, colon));
    const std::string_view value = unpadded(line.substr(colon + 1));
    if (name == "quantity") {
      header.quantity = auc::parse_number(value.substr(0, value.find(' ')));
    } else if (name.starts_with("transportkey")) {
      header.has_transport_key = header.has_transport_key || !value.empty();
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

void read_vendor(std::string_view file, const Options& /*options*/, Sink& sink) {
  const std::optional<Header> header = read_header(file);
  if (!header || !Layout::of_header(header->columns)) {
    refuse("a vendor's file needs a line such as var_out: ICCID/IMSI/KI, and this has none");
  }
  sink.format = Format::vendor;
  sink.has_transport_key = header->has_transport_key;
  Table table(sink, Table::Kind::strict, {});
  table.add(header->columns);

  std::size_t rows = 0;
  Splitter splitter(header->rows, ' ', header->columns.line + 1);
  while (const Record* const record = splitter.next()) {
    const std::string& first = record->cells.front();
    if (!record->is_comment && !first.starts_with('*') &&
        (!first.empty() || record->cells.size() > 1 || !record->flaw.empty())) {
      ++rows;
      sink.progress = splitter.progress();
      table.add(*record);
    }
  }
  if (header->quantity.value_or(rows) != rows) {
    refuse(
        "the header's Quantity is {}, but the file has {} rows; it was cut short or edited, so "
        "get a whole copy, or correct Quantity",
        *header->quantity, rows);
  }
}

}  // namespace quintet::sims
