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

constexpr std::array<Shape, 3> shapes{{
    {Format::srsran, "Name,Auth,IMSI,Key,OP_Type,OP/OPc,AMF,SQN,QCI,IP_alloc",
     [](Cells cells) {
       return cells.size() >= 6 &&
              (is_one_of(cells[1], "mil", "xor") || is_one_of(cells[4], "op", "opc")) &&
              resembles_imsi(cells[2]);
     }},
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
}};

Layout layout_of(const Shape& shape, std::size_t margin) {
  Layout layout{std::vector<Column>(margin), shape.program};
  for (const std::string& name : auc::split(shape.header, ',')) {
    layout.columns.push_back(Column::named(name));
  }
  return layout;
}

}  // namespace

std::optional<Layout> Layout::of_header(const Record& record) {
  Layout layout;
  std::size_t known = 0;
  for (const std::string& cell : record.cells) {
    known += layout.columns.emplace_back(Column::named(strip_text_marker(cell).text)).field ? 1 : 0;
  }
  // These columns identify srsRAN's own header. Its SQN is hex, even if a spreadsheet has dropped
  // the leading zeros that would show this.
  if (layout.has(Field::op_type) && layout.has(Field::sqn) && layout.has(Field::ip_alloc)) {
    layout.columns[layout.position_of(Field::sqn)].radix = Radix::hex;
  }
  return layout.has(Field::imsi) && known > 1 ? std::optional(layout) : std::nullopt;
}

std::optional<Layout> Layout::of_row(const Record& record, std::optional<Format> asked) {
  Cells cells = record.cells;
  while (!cells.empty() && cells.back().empty()) {
    cells = cells.first(cells.size() - 1);
  }
  const auto* const forced = std::ranges::find(shapes, asked, &Shape::program);
  // Leading empty cells may be unused columns or an empty name, so each offset is tried.
  for (std::size_t margin = 0; margin < cells.size(); ++margin) {
    for (const Shape& shape : shapes) {
      if ((forced == shapes.end() || forced == &shape) && shape.fits(cells.subspan(margin))) {
        return layout_of(shape, margin);
      }
    }
    if (!cells[margin].empty()) {
      break;
    }
  }
  const bool is_forced = forced != shapes.end() && std::ranges::any_of(cells, holds_key);
  return is_forced ? std::optional(layout_of(*forced, 0)) : std::nullopt;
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
    if (const Column& first = columns[position_of(*column.field)]; &first != &column) {
      refuse("line {}: the columns {} and {} both mean {}; rename or delete the one not to use",
             line, auc::quote(first.name), auc::quote(column.name), name_of(*column.field));
    }
    if (column.trait == Column::op_or_opc && !has(Field::op_type)) {
      refuse(
          "line {}: the column {} may hold OP or OPc; name it one of these, or add a column "
          "OP_Type",
          line, auc::quote(column.name));
    }
    if (column.trait == Column::encrypted) {
      reading.encrypted.insert(*column.field);
    }
    reading.use(*column.field, column.name);
  }
  if (program && reading.format == Format::csv) {
    reading.format = *program;
  }
}

}  // namespace quintet::sims
