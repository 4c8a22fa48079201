// Subscribers as a file, a page at a time.
#pragma once

#include "auc/subscriber/page.hpp"
#include "storage/sim_files/row.hpp"

namespace quintet::sims {

/// Whether this format can be written, with the keys or without them.
auc::Result<> check_exportable(Format format, bool with_keys);

struct ExportedPart {
  std::string text;  ///< the parts of all pages, joined, are the file
  std::size_t exported = 0;
  std::vector<std::string> left_out;  ///< "<IMSI>: <why the format cannot hold it>"
};

/// `page` is the store's answer to `query`.
ExportedPart export_page(Format format, const auc::PageQuery& query, const auc::Page& page);

}  // namespace quintet::sims
