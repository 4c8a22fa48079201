// Writes subscribers in a file format, one page of subscribers at a time.
#pragma once

#include <map>

#include "auc/subscriber/page.hpp"
#include "auc/subscriber/profiles.hpp"
#include "storage/sim_files/row.hpp"

namespace quintet::sims {

/// The last three are for simulated phones, which take one file for each SIM.
enum class ExportFormat {
  csv,
  json,
  srsran,
  hostapd,
  open5gs,
  pysim,
  ueransim,
  srsue,
  packetrusher
};

constexpr bool has_a_file_for_each(ExportFormat format) {
  return format >= ExportFormat::ueransim;
}

/// Fails if `format` needs the keys, and `with_keys` is false.
auc::Result<> check_exportable(ExportFormat format, bool with_keys);

struct ExportedPart {
  std::string text;  ///< The file is the concatenation of this text from all pages.
  /// The same text by file name, if the format has a file for each subscriber.
  std::map<std::string, std::string> files;
  std::size_t exported = 0;
  std::vector<std::string> left_out;  ///< "<IMSI>: <why the format cannot hold it>"
};

/// `page` is the store's answer to `query`.
ExportedPart export_page(ExportFormat format, const auc::PageQuery& query, const auc::Page& page,
                         const auc::Profiles& profiles = auc::Profiles());

/// A leading apostrophe tells an import that these are exact, if they look as if a spreadsheet had
/// damaged them.
std::string imsi_cell(auc::Imsi imsi);
std::string key_cell(const auc::Key& key);

}  // namespace quintet::sims

template <>
inline constexpr auto quintet::auc::names<quintet::sims::ExportFormat> = name_list(
    "csv", "json", "srsran", "hostapd", "open5gs", "pysim", "ueransim", "srsue", "packetrusher");
