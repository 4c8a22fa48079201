#pragma once

#include "auc/subscriber/subscriber.hpp"
#include "storage/sim_files/row.hpp"

namespace quintet::sims {

/// For a file, and for what an .xlsx unpacks to.
constexpr std::size_t max_file_bytes = 512 << 20;
constexpr std::size_t max_rows = 10'000'000;

/// Those of `quintet import`.
struct Options {
  bool dry_run = false;
  bool update = false;
  bool pad_imsi = false;
  std::optional<Format> format;
  std::optional<Radix> sqn_format;
  std::string encoding;  ///< a name that iconv knows
  std::string sheet;
  std::optional<auc::Key> op;   ///< for rows with neither OP nor OPc
  std::optional<auc::Amf> amf;  ///< for rows with none
  std::optional<auc::Key> transport_key;
  std::set<Field> encrypted;  ///< what is under it; if empty, the file's columns decide
};

}  // namespace quintet::sims
