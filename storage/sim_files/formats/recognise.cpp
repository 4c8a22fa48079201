#include "auc/base/text.hpp"
#include "storage/sim_files/columns.hpp"
#include "storage/sim_files/documents/search.hpp"
#include "storage/sim_files/documents/to_json.hpp"
#include "storage/sim_files/formats/formats.hpp"
#include "storage/sim_files/products.hpp"
#include "storage/sim_files/splitter.hpp"
#include "storage/sim_files/unicode.hpp"

namespace quintet::sims {
namespace {

using namespace std::string_view_literals;

void refuse_lookalikes(std::string_view file) {
  for (const auto& [start, advice] :
       {std::pair{
            "\xd0\xcf\x11\xe0"sv,
            "an .xls, or a workbook with a password; save it as .xlsx or CSV, with no password"},
        {"\x1f\x8b"sv, "compressed with gzip; unpack it first"},
        {"\x6d\xe2\x99\x81"sv,
         "an archive of mongodump; run that without --archive, and import subscribers.bson"},
        {"PGDMP"sv, "in pg_dump's own format; run that with --format=plain"},
        {"%PDF-"sv, "a PDF; ask the cards' vendor for a CSV or .out file"},
        {"-----BEGIN PGP"sv, "encrypted with PGP; decrypt it first"}}) {
    if (file.starts_with(start)) {
      refuse("the file is {}", advice);
    }
  }
}

// These are checked only once nothing else fits, because such a file may hold a table too.
void refuse_other_text(std::string_view text) {
  const std::string_view head = auc::trim(text.substr(0, 4096));
  if (head.starts_with('<')) {
    refuse("the file is XML or HTML; open it in a spreadsheet, and save it as .xlsx or CSV");
  }
  if (head.find("Subject:") != std::string::npos && head.find("From:") != std::string::npos) {
    refuse("the file is a mail with no cards in its text; save its attachment, and import that");
  }
}

// A leading [ is not enough, because a title or an INI file may start with one too.
bool starts_as_json(std::string_view text) {
  text = auc::trim(text);
  const std::string_view next = auc::trim(text.substr(text.empty() ? 0 : 1));
  return text.starts_with('{') || (text.starts_with('[') && next.find_first_of("{]/") == 0);
}

// Returns the position of the : or = in the line's first setting that is an IMSI or a key.
std::size_t find_card_setting(std::string_view line, const Options& options) {
  constexpr std::string_view punctuation = " \t\"'{[,;";
  for (std::size_t sign = line.find_first_of(":="); sign != std::string::npos;
       sign = line.find_first_of(":=", sign + 1)) {
    std::string_view value = line.substr(sign + 1, 80);
    value.remove_prefix(std::min(value.find_first_not_of(punctuation), value.size()));
    value = value.substr(0, value.find_first_of("\t\"',;}#"));
    std::string_view name = line.substr(0, line.substr(0, sign).find_last_not_of(punctuation) + 1);
    name.remove_prefix(name.find_last_of(punctuation) + 1);
    const auto is_key = [&](std::string_view each) {
      return column_for(Column::named(each), nullptr, options).field == Field::k;
    };
    if (holds_key(value)
            ? is_key(name) || is_key(name.substr(name.rfind('_') + 1))
            : resembles_imsi(value.substr(0, value.find(' '))) && names_imsi(name, options)) {
      return sign;
    }
  }
  return std::string::npos;
}

enum class Syntax { none, relaxed, yaml, ini };

// The first IMSI or key decides: whether it is inside braces, and which sign follows its name.
Syntax syntax_of(std::string_view text, const Options& options) {
  constexpr std::size_t max_line_bytes = 4096;
  std::ptrdiff_t depth = 0;
  bool has_yaml_line = false;
  bool has_c_comment = false;
  for (std::string_view rest = text.substr(0, 4 << 20); !rest.empty();) {
    const std::string_view line = auc::trim(take_line(rest)).substr(0, max_line_bytes);
    has_c_comment = has_c_comment || line.starts_with("/*") || line.starts_with("//");
    if (line.starts_with('#') || line.starts_with("//") || line.starts_with(';')) {
      continue;
    }
    has_yaml_line = has_yaml_line || (depth == 0 && (line.starts_with("- ") || line == "---"));
    const std::size_t sign = find_card_setting(line, options);
    depth += std::ranges::count(line.substr(0, sign), '{') -
             std::ranges::count(line.substr(0, sign), '}');
    if (sign != std::string::npos) {
      if (depth > 0 && !has_yaml_line) {
        return Syntax::relaxed;
      }
      return line[sign] == '=' ? Syntax::ini : Syntax::yaml;
    }
  }
  if (has_c_comment) {
    return Syntax::relaxed;
  }
  return has_yaml_line ? Syntax::yaml : Syntax::none;
}

Reader* convert_document(Syntax syntax, std::string& text, const Options& options,
                         ReadSummary& reading) {
  reading.format = Format::json;
  if (syntax == Syntax::yaml) {
    reading.format = Format::yaml;
    text = yaml_to_json(text, options);
  } else if (syntax == Syntax::ini) {
    reading.format = Format::ini;
    text = ini_to_json(text);
  } else {
    relaxed_to_json(text, options, reading);
  }
  return read_json;
}

Reader* recognise_text(std::string& text, const Options& options, ReadSummary& reading) {
  if (options.format == Format::yaml || options.format == Format::ini) {
    return convert_document(options.format == Format::yaml ? Syntax::yaml : Syntax::ini, text,
                            options, reading);
  }
  if (options.format == Format::vendor) {
    return read_vendor;
  }
  if (options.format == Format::csv || options.format == Format::pysim ||
      options.format == Format::srsran || options.format == Format::hostapd) {
    return read_csv;
  }
  if (starts_as_json(text) || options.format == Format::json) {
    return convert_document(Syntax::relaxed, text, options, reading);
  }
  if (is_vendor_file(text)) {
    return read_vendor;
  }
  if (is_table(text, options)) {
    return read_csv;
  }
  if (std::string_view(text).substr(0, 1 << 16).find(" aka_K=") != std::string::npos) {
    reading.format = Format::sipp;
    text = sipp_to_json(text);
    return read_json;
  }
  if (const Syntax syntax = syntax_of(text, options); syntax != Syntax::none) {
    return convert_document(syntax, text, options, reading);
  }
  if (is_listing(text, options)) {
    return read_listing;
  }
  refuse_other_text(text);
  return read_csv;
}

Reader* recognise(std::string& file, const Options& options, ReadSummary& reading) {
  if (file.starts_with("PK\3\4") || file.starts_with("PK\5\6")) {
    return read_xlsx;
  }
  if (file.starts_with("SQLite format 3\0"sv)) {
    // SQLite cannot open an in-memory database whose header says WAL mode, so the header is changed
    // to say rollback-journal mode.
    file.resize(std::max<std::size_t>(file.size(), 20));
    file[18] = file[19] = 1;
    return read_osmo_hlr;
  }
  refuse_lookalikes(file);
  if (is_bson(file)) {
    reading.format = Format::json;
    reading.note("the file is BSON, so a line's number is that of a document");
    file = bson_to_json(file, options);
    return read_json;
  }
  // A dump's binary strings must not be converted, so this comes before the encoding is guessed.
  const auto is_dump = [&] {
    return options.format == Format::sql || (options.format != Format::csv && is_sql(file));
  };
  remove_byte_order_mark(file);
  if (options.encoding.empty() && is_dump()) {
    return read_sql;
  }
  make_utf8(file, options.encoding, reading);
  if (auc::trim(file).empty()) {
    refuse("the file is empty");
  }
  return is_dump() ? read_sql : recognise_text(file, options, reading);
}

}  // namespace

Reader* prepare(std::string& file, const Options& options, ReadSummary& reading) {
  Reader* const reader = recognise(file, options, reading);
  // A worksheet can have any of the layouts of a text file, such as srsRAN's.
  const bool is_wrong =
      (options.format == Format::xlsx && reader != read_xlsx) ||
      (options.format && (options.format == Format::osmo_hlr) != (reader == read_osmo_hlr)) ||
      (reader == read_xlsx &&
       is_among(options.format, {Format::json, Format::open5gs, Format::pyhss, Format::free5gc,
                                 Format::vendor, Format::sql, Format::yaml, Format::ini}));
  if (is_wrong) {
    refuse("the file is not in the format {}; leave --format out", name_of(*options.format));
  }
  if (reader == read_json && options.format) {
    reading.format = *options.format;
  }
  return reader;
}

}  // namespace quintet::sims
