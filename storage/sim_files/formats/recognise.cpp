#include "auc/base/text.hpp"
#include "storage/sim_files/formats/formats.hpp"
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
        {"%PDF-"sv, "a PDF; ask the cards' vendor for a CSV or .out file"},
        {"-----BEGIN PGP"sv, "encrypted with PGP; decrypt it first"}}) {
    if (file.starts_with(start)) {
      refuse("the file is {}", advice);
    }
  }
}

Reader* reader_of(Format format) {
  switch (format) {
    case Format::xlsx:
      return read_xlsx;
    case Format::osmo_hlr:
      return read_osmo_hlr;
    case Format::vendor:
      return read_vendor;
    case Format::json:
    case Format::open5gs:
    case Format::pyhss:
    case Format::free5gc:
      return read_json;
    default:
      return read_csv;
  }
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
  make_utf8(file, options.encoding, reading);
  if (auc::trim(file).empty()) {
    refuse("the file is empty");
  }
  if (is_json(file)) {
    return read_json;
  }
  return is_vendor_file(file) ? read_vendor : read_csv;
}

}  // namespace

Reader* prepare(std::string& file, const Options& options, ReadSummary& reading) {
  Reader* const found = recognise(file, options, reading);
  Reader* const asked = options.format ? reader_of(*options.format) : found;
  // A worksheet can have any of the layouts of a text file, such as srsRAN's.
  if (found == read_xlsx && asked == read_csv) {
    return found;
  }
  const auto takes_text = [](Reader* reader) {
    return reader != read_xlsx && reader != read_osmo_hlr;
  };
  if (asked != found && !(takes_text(asked) && takes_text(found))) {
    refuse("the file is not in the format {}; leave --format out", name_of(*options.format));
  }
  return asked;
}

}  // namespace quintet::sims
