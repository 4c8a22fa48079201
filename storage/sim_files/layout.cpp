#include "storage/sim_files/layout.hpp"

#include <span>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"

namespace quintet::sims {
namespace {

using Cells = std::span<const std::string>;

bool is_one_of(std::string_view cell, std::string_view one, std::string_view other) {
  cell = strip_text_marker(cell).text;
  return auc::equal_ignoring_case(cell, one) || auc::equal_ignoring_case(cell, other);
}

// Describes the headerless rows of one program. `fits` is deliberately lenient, so that a row with
// an invalid value is still recognised and gets a precise error.
struct Shape {
  Format program;
  std::string_view header;
  bool (*fits)(Cells cells);
};

// srsLTE and srsRAN Project have no column for the algorithm.
bool is_srsran_without_algorithm(Cells cells, std::size_t size) {
  return cells.size() == size && resembles_imsi(cells[1]) && is_one_of(cells[3], "op", "opc");
}

bool is_magma_row(Cells cells) {
  return cells.size() >= 5 && resembles_imsi(cells[1]) && is_one_of(cells[4], "active", "inactive");
}

constexpr auto shapes = std::to_array<Shape>({
    {Format::srsran, "Name,Auth,IMSI,Key,OP_Type,OP/OPc,AMF,SQN,QCI,IP_alloc",
     [](Cells cells) {
       return cells.size() >= 6 && resembles_imsi(cells[2]) &&
              (is_one_of(cells[1], "mil", "xor") ||
               (is_one_of(cells[4], "op", "opc") && !cells[0].empty()));
     }},
    {Format::srsran, "Name,IMSI,Key,OP_Type,OP/OPc,AMF,QCI,IP_alloc",
     [](Cells cells) {
       return is_srsran_without_algorithm(cells, 8) &&
              !auc::is_digits(strip_text_marker(cells[7]).text, 1, 3);
     }},
    {Format::srsran, "Name,IMSI,Key,OP_Type,OP/OPc,AMF,SQN,QCI,IP_alloc",
     [](Cells cells) {
       return is_srsran_without_algorithm(cells, 8) || is_srsran_without_algorithm(cells, 9);
     }},
    {Format::magma,
     "Name,IMSI,Auth Key,Auth OPC,Service,Forbidden Network Types,Data Plan,Active APNs",
     [](Cells cells) {
       return is_magma_row(cells) && (cells.size() == 5 || cells.size() > 7 || cells[5].empty() ||
                                      is_one_of(cells[5].substr(0, 3), "5gc", "epc"));
     }},
    {Format::magma, "Name,IMSI,Auth Key,Auth OPC,Service,Data Plan,Active APNs", is_magma_row},
    {Format::pysim, "Name,ICCID,MCC,MNC,IMSI,SMSP,Ki,OPc",
     [](Cells cells) {
       return cells.size() >= 7 && cells.size() <= 8 && resembles_imsi(cells[4]) &&
              auc::is_digits(strip_text_marker(cells[2]).text, 1, 3) &&
              auc::is_digits(strip_text_marker(cells[3]).text, 1, 3);
     }},
    {Format::hostapd, "IMSI,Ki,OPc,AMF,SQN,RES_len",
     [](Cells cells) {
       return cells.size() >= 5 && cells.size() <= 6 && resembles_imsi(cells[0]) &&
              holds_key(cells[1]) && holds_key(cells[2]) &&
              strip_text_marker(cells[3]).text.size() <= 4 &&
              strip_text_marker(cells[4]).text.size() == 12;
     }},
});

Layout layout_of(const Shape& shape, std::size_t margin, const Options& options) {
  std::vector<std::string> names = auc::split(shape.header, ',');
  names.insert(names.begin(), margin, "");
  Layout layout = Layout::of_names(names, options);
  layout.program = shape.program;
  return layout;
}

}  // namespace

Layout Layout::of_names(std::span<const std::string> names, const Options& options,
                        std::string_view table) {
  std::vector<std::string> normalised{normalised_name(table)};
  std::ranges::transform(names, std::back_inserter(normalised), normalised_name);
  Layout layout{.product = find_product(normalised, options)};
  for (const std::string& name : names) {
    layout.columns.push_back(column_for(Column::named(strip_text_marker(name).text), layout.product,
                                        options, layout.columns.size() + 1));
  }
  return layout;
}

std::optional<Layout> Layout::of_header(const Record& record, const Options& options) {
  Layout layout = of_names(record.cells, options);
  const std::size_t known =
      layout.columns.size() -
      std::ranges::count(layout.columns, std::optional<Field>(), &Column::field);
  // Options that number the columns fit any record, so a row must not be taken for the header.
  if (layout.has(Field::imsi) && resembles_imsi(record.cells[layout.position_of(Field::imsi)])) {
    return std::nullopt;
  }
  // These columns identify srsRAN's own header. Its SQN is hex, even if a spreadsheet has dropped
  // the leading zeros that would show this.
  if (layout.has(Field::op_type) && layout.has(Field::sqn) && layout.has(Field::ip_alloc)) {
    layout.columns[layout.position_of(Field::sqn)].radix = Radix::hex;
  }
  return layout.has(Field::imsi) && known > 1 ? std::optional(layout) : std::nullopt;
}

std::optional<Layout> Layout::of_row(const Record& record, const Options& options) {
  const bool has_key = std::ranges::any_of(record.cells, holds_key);
  if (has_key && options.columns.contains(Field::imsi)) {
    Layout numbered = of_names(std::vector<std::string>(record.cells.size()), options);
    if (numbered.has(Field::imsi) && numbered.has(Field::k)) {
      return numbered;
    }
  }
  Cells cells = record.cells;
  while (!cells.empty() && cells.back().empty()) {
    cells = cells.first(cells.size() - 1);
  }
  const auto* const forced = std::ranges::find(shapes, options.format, &Shape::program);
  // Leading empty cells may be unused columns or an empty name, so each offset is tried.
  for (std::size_t margin = 0; margin < cells.size(); ++margin) {
    for (const Shape& shape : shapes) {
      if ((forced == shapes.end() || forced->program == shape.program) &&
          shape.fits(cells.subspan(margin))) {
        return layout_of(shape, margin, options);
      }
    }
    if (!cells[margin].empty()) {
      break;
    }
  }
  const bool is_forced = forced != shapes.end() && has_key;
  return is_forced ? std::optional(layout_of(*forced, 0, options)) : std::nullopt;
}

bool Layout::is_of(Format format) const {
  return product != nullptr && product->format == format;
}

std::size_t Layout::position_of(Field field) const {
  return std::ranges::find(columns, field, &Column::field) - columns.begin();
}

void Layout::report_columns(ReadSummary& reading, std::size_t line) const {
  reading.encrypted.clear();
  for (const Column& column : columns) {
    if (!column.field) {
      if (!column.name.empty()) {
        reading.ignore(column.name);
      }
      continue;
    }
    // Two columns for one field must agree in each row, which an encrypted key cannot show.
    const Column& first = columns[position_of(*column.field)];
    if ((first.trait == Column::encrypted) != (column.trait == Column::encrypted)) {
      refuse(
          "line {0}: the columns {1} and {2} both mean {3}; choose one, as with --column {3}={1}",
          line, auc::quote(first.name), auc::quote(column.name), name_of(*column.field));
    }
    if (column.trait == Column::op_or_opc && !has(Field::op_type)) {
      refuse(
          "line {0}: the column {1} may hold OP or OPc; give --column op={1} or --column opc={1}",
          line, auc::quote(column.name));
    }
    if (column.trait == Column::encrypted) {
      reading.encrypted.insert(*column.field);
    }
    reading.use(*column.field, first.name);
  }
  if (program && reading.format == Format::csv) {
    reading.format = *program;
  }
  if (product != nullptr && (reading.format == Format::csv || reading.format == Format::sql)) {
    reading.format = product->format;
  }
}

}  // namespace quintet::sims
