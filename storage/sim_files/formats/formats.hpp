// Declares one reader for each kind of file. A reader passes the rows to `sink` in order, and may
// throw Refusal.
#pragma once

#include "storage/sim_files/options.hpp"

namespace quintet::sims {

using Reader = void(std::string_view file, const Options& options, Sink& sink);

/// These expect UTF-8 text. `read_csv` also reads the headerless files of other programs, and
/// `read_json` reads every document, since each is converted to JSON.
Reader read_csv, read_json, read_vendor, read_listing;
Reader read_xlsx, read_osmo_hlr, read_sql;

bool is_table(std::string_view text, const Options& options);
bool is_vendor_file(std::string_view text);
bool is_listing(std::string_view text, const Options& options);
bool is_sql(std::string_view file);

/// Chooses a reader from `options.format`, or else from the file's content. It also converts `file`
/// in place to what that reader expects, such as UTF-8.
Reader* prepare(std::string& file, const Options& options, ReadSummary& reading);

/// Returns the bytes of a SQLite database, including the changes that are still in its -wal file.
/// Throws std::runtime_error.
std::string read_database_with_log(const std::string& path);

}  // namespace quintet::sims
