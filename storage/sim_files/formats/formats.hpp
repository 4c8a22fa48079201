// One reader for each kind of file. Each sends `sink` the rows in order, and may throw Refusal.
#pragma once

#include "storage/sim_files/options.hpp"

namespace quintet::sims {

using Reader = void(std::string_view file, const Options& options, Sink& sink);

/// These take UTF-8. `read_csv` also reads the headerless files of pySim, srsRAN and hostapd, and
/// `read_json` those of Open5GS, PyHSS and free5GC.
Reader read_csv, read_json, read_vendor;
Reader read_xlsx, read_osmo_hlr;

bool is_json(std::string_view text);
bool is_vendor_file(std::string_view text);

/// The reader for this content, or for `options.format`. It makes `file` what that reader takes.
Reader* prepare(std::string& file, const Options& options, Reading& reading);

/// A SQLite database with the changes that are still in its -wal file. Throws std::runtime_error.
std::string read_database_with_log(const std::string& path);

}  // namespace quintet::sims
