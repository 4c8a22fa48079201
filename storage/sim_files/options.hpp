#pragma once

#include <map>

#include "auc/subscriber/counter.hpp"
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
  auc::Force force = auc::Force::no;
  std::optional<Format> format;
  std::optional<Radix> sqn_format;
  std::string encoding;  ///< A name that iconv knows. If empty, the encoding is detected.
  std::string sheet;
  std::optional<auc::Key> op;   ///< Used for rows with neither OP nor OPc.
  std::optional<auc::Amf> amf;  ///< Used for rows without an AMF.
  std::string profile;          ///< Used for rows without a profile.
  std::optional<auc::Key> transport_key;
  /// The fields that are encrypted under `transport_key`. If empty, the file's columns decide.
  std::set<Field> encrypted;

  /// The column that holds each of these fields. A column is given by its name or its number.
  std::map<Field, std::string> columns;
  std::vector<std::string> ignored_columns;

  /// Says why the import should end early, if it should. It has no effect once the commit has
  /// begun.
  std::function<auc::Result<>()> check_wanted = [] { return auc::Result<>(); };
};

/// A reader calls this for each record, whether or not that gives a row.
inline void stop_if_unwanted(const Options& options) {
  if (const auc::Result<> wanted = options.check_wanted(); !wanted) {
    throw Refusal(wanted.error());
  }
}

}  // namespace quintet::sims
