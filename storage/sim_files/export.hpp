// Writes subscribers in a file format, one page of subscribers at a time.
#pragma once

#include "auc/subscriber/page.hpp"
#include "storage/sim_files/row.hpp"

namespace quintet::sims {

/// Fails if `format` cannot be exported, or if it needs the keys and `with_keys` is false.
auc::Result<> check_exportable(Format format, bool with_keys);

struct ExportedPart {
  std::string text;  ///< The file is the concatenation of this text from all pages.
  std::size_t exported = 0;
  std::vector<std::string> left_out;  ///< "<IMSI>: <why the format cannot hold it>"
};

/// `page` is the store's answer to `query`.
ExportedPart export_page(Format format, const auc::PageQuery& query, const auc::Page& page);

}  // namespace quintet::sims
