#pragma once

#include "auc/subscriber/subscriber.hpp"
#include "storage/sim_files/row.hpp"

namespace quintet::sims {

/// This limit applies to a file, and also to the unpacked size of an .xlsx.
constexpr std::size_t max_file_bytes = 512 << 20;
constexpr std::size_t max_rows = 10'000'000;

/// The options of `quintet import`.
struct Options {
  bool dry_run = false;
  bool update = false;
  bool pad_imsi = false;
  std::optional<Format> format;
  std::optional<Radix> sqn_format;
  std::string encoding;  ///< A name that iconv knows. If empty, the encoding is detected.
  std::string sheet;
  std::optional<auc::Key> op;   ///< Used for rows with neither OP nor OPc.
  std::optional<auc::Amf> amf;  ///< Used for rows without an AMF.
  std::optional<auc::Key> transport_key;
  /// The fields that are encrypted under `transport_key`. If empty, the file's columns decide.
  std::set<Field> encrypted;
};

}  // namespace quintet::sims
