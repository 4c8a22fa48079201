// Reads an .xlsx workbook, whose format is SpreadsheetML (ECMA-376 part 1, clause 18).
#include <cmath>
#include <map>

#include <fmt/format.h>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "storage/sim_files/formats/formats.hpp"
#include "storage/sim_files/formats/package.hpp"
#include "storage/sim_files/table.hpp"
#include "storage/sim_files/unicode.hpp"

namespace quintet::sims {
namespace {

using pugi::xml_node;

constexpr std::size_t max_sheets = 256;

xml_node child(xml_node parent, std::string_view name) {
  return parent.find_child([&](xml_node node) { return local_name(node.name()) == name; });
}

// A string is either plain text or a series of runs, each with its own font (18.4.8).
void append_string(std::string& text, xml_node string) {
  for (const xml_node node : string) {
    if (local_name(node.name()) == "t") {
      text += node.child_value();
    } else if (local_name(node.name()) == "r") {
      text += child(node, "t").child_value();
    }
  }
}

// A spreadsheet keeps only 15 digits of a number. A longer number is returned in exponent form, so
// that the validator can see that digits were lost.
std::string number_text(std::string_view stored) {
  double value = 0;
  const bool is_number = std::from_chars(stored.begin(), stored.end(), value).ptr == stored.end();
  if (stored.empty() || !is_number || value != std::floor(value)) {
    return std::string(stored);
  }
  return std::abs(value) < 1e15 ? std::to_string(std::llround(value)) : fmt::format("{:E}", value);
}

// Returns the zero-based column of a cell reference such as AB12.
std::optional<std::size_t> column_in(std::string_view reference) {
  std::size_t number = 0;
  for (const char c : reference.substr(0, 4)) {
    number = auc::is_letter(c) ? number * 26 + auc::to_lower(c) - 'a' + 1 : number;
  }
  return number > 0 ? std::optional(number - 1) : std::nullopt;
}

// Bounds the work of reading a sheet, in bytes that are copied. A few bytes of XML can name a cell
// that is thousands of columns to the right, or a long string that the workbook has only once.
class WorkLimit {
 public:
  /// A row that may be a subscriber's earns more. Few of those can be anything else, because the
  /// reading stops after a hundred faults.
  void count_row() {
    constexpr std::size_t most_rows = 1 << 20;  // A worksheet has no more.
    constexpr std::size_t for_each_row = 4096;
    left_ += ++rows_ <= most_rows ? for_each_row : 0;
  }

  void spend(std::size_t new_cells, std::size_t text_bytes) {
    const std::size_t work = 8 * new_cells + text_bytes;
    if (work > left_) {
      throw Refusal(
          {auc::Code::too_large,
           "the sheet's rows are far wider or longer than those of subscribers; delete the "
           "columns that are not needed, or save it as CSV"});
    }
    left_ -= work;
  }

 private:
  std::size_t left_ = 32 << 20;
  std::size_t rows_ = 0;
};

class Workbook {
 public:
  struct Sheet {
    std::string name;
    std::string part;
    bool is_hidden;
  };

  Workbook(std::string_view file, const Options& options) : package_(file, options) {
    if (!package_.has("xl/workbook.xml")) {
      refuse(
          "the file is a zip, but not an .xlsx; unpack it, or if it is an .ods or .xlsb, save it "
          "as .xlsx or CSV");
    }
    std::map<std::string, std::string> parts;
    std::set<std::string> targets;  // No part is read for two sheets.
    package_.for_each(
        "xl/_rels/workbook.xml.rels", "Relationships", "Relationship", [&](xml_node link, double) {
          const std::string target = link.attribute("Target").value();
          const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
          const std::string_view type = link.attribute("Type").value();
          if (type.ends_with("/sharedStrings") && string_ends_.size() == 1) {
            read_strings(part);
          } else if (type.ends_with("/worksheet") && parts.size() < max_sheets &&
                     targets.insert(auc::lower_case(part)).second) {
            parts[link.attribute("Id").value()] = part;
          }
        });
    package_.for_each("xl/workbook.xml", "sheets", "sheet", [&](xml_node sheet, double) {
      const auto id =
          sheet.find_attribute([](auto each) { return local_name(each.name()) == "id"; });
      if (const auto part = parts.extract(id.value())) {
        const std::string_view state = sheet.attribute("state").as_string("visible");
        sheets_.push_back({sheet.attribute("name").value(), part.mapped(), state != "visible"});
      }
    });
  }

  const std::vector<Sheet>& sheets() const { return sheets_; }

  void read(const Sheet& sheet, const Options& options, Sink& sink) const {
    Table table(sink, Table::Kind::sheet, options);
    Record record;
    WorkLimit work;
    package_.for_each(sheet.part, "sheetData", "row", [&](xml_node row, double progress) {
      record.line = row.attribute("r").as_ullong(record.line + 1);
      record.cells.clear();
      std::size_t width = 0;
      for (const xml_node cell : row) {
        const std::size_t column = column_in(cell.attribute("r").value()).value_or(width);
        if (column >= max_columns) {
          refuse_damaged_workbook();
        }
        if (local_name(cell.name()) != "c") {
          continue;
        }
        width = std::max(width, column + 1);
        // A cell that has only a format is left out, because it would widen its row for nothing.
        if (const std::string text = text_of(cell); !text.empty()) {
          const std::size_t size = std::max(record.cells.size(), column + 1);
          work.spend(size - record.cells.size(), text.size());
          record.cells.resize(size);
          record.cells[column] = trim_padding(text);
        }
      }
      record.is_comment = !record.cells.empty() && record.cells.front().starts_with('#') &&
                          !is_error(row.first_child());
      if (!record.is_comment && record.cells.size() > 1) {
        work.count_row();
      }
      sink.progress = progress;
      table.add(record);
    });
    table.finish();
  }

 private:
  static bool is_error(xml_node cell) {
    return std::string_view(cell.attribute("t").value()) == "e";
  }

  void read_strings(const std::string& part) {
    package_.for_each(part, "sst", "si", [&](xml_node string, double) {
      append_string(strings_, string);
      string_ends_.push_back(static_cast<std::uint32_t>(strings_.size()));
    });
  }

  std::string text_of(xml_node cell) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    const std::string_view value = child(cell, "v").child_value();
    // A formula has no value until a spreadsheet has opened the file.
    if (const std::string_view formula = child(cell, "f").child_value(); !formula.empty()) {
      const bool is_literal =
          formula.starts_with('"') && formula.find('"', 1) == formula.size() - 1;
      if (is_literal || (value.empty() && type == "n")) {
        return "=" + std::string(formula);
      }
    }
    if (type == "s") {
      const std::uint64_t index = auc::parse_number(value).value_or(SIZE_MAX);
      if (index >= string_ends_.size() - 1) {
        refuse_damaged_workbook();
      }
      return strings_.substr(string_ends_[index], string_ends_[index + 1] - string_ends_[index]);
    }
    std::string text = type == "n" ? number_text(value) : std::string(value);
    append_string(text, child(cell, "is"));
    return text;
  }

  Package package_;
  std::vector<Sheet> sheets_;
  std::string strings_;
  std::vector<std::uint32_t> string_ends_{0};
};

const Workbook::Sheet& choose_sheet(const Workbook& workbook, const Options& options) {
  std::vector<const Workbook::Sheet*> fitting;
  std::vector<std::string> names;
  for (const Workbook::Sheet& sheet : workbook.sheets()) {
    if (options.sheet == sheet.name || (options.sheet.empty() && workbook.sheets().size() == 1)) {
      return sheet;
    }
    if (!options.sheet.empty() || (!sheet.is_hidden && Table::score([&](Sink& sink) {
                                                         workbook.read(sheet, options, sink);
                                                       }) > 1)) {
      fitting.push_back(&sheet);
      names.push_back(auc::quote(sheet.name));
    }
  }
  if (!options.sheet.empty()) {
    refuse("--sheet must be one of: {}", auc::join(names, ", "));
  }
  if (fitting.empty()) {
    refuse(
        "no sheet has subscribers under a header such as IMSI, Ki, OPc; add one, or name the sheet "
        "with --sheet");
  }
  if (fitting.size() > 1) {
    refuse("the sheets {} all hold subscribers; choose one with --sheet", auc::join(names, ", "));
  }
  return *fitting.front();
}

}  // namespace

void read_xlsx(std::string_view file, const Options& options, Sink& sink) {
  sink.format = Format::xlsx;
  const Workbook workbook(file, options);
  const Workbook::Sheet& sheet = choose_sheet(workbook, options);
  if (workbook.sheets().size() > 1) {
    sink.note(fmt::format("only the sheet {} was read", auc::quote(sheet.name)));
  }
  workbook.read(sheet, options, sink);
}

}  // namespace quintet::sims
