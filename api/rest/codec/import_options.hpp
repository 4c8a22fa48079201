#pragma once

#include "api/rest/codec/query.hpp"
#include "storage/sim_files/options.hpp"

namespace quintet::rest {

inline constexpr auto import_query = auc::name_list(
    "dry_run", "update", "pad_imsi", "format", "sqn_format", "encoding", "sheet", "op", "amf",
    "transport_key", "encrypted", "force", "profile", "column", "ignore_column");

/// An error's detail starts with the option's name.
auc::Result<sims::Options> read_import_options(const Query& query);

}  // namespace quintet::rest
