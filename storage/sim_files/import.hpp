// Imports a file of subscribers into the store. Either all of them are imported, or none.
#pragma once

#include <atomic>

#include "auc/services/services.hpp"
#include "storage/sim_files/options.hpp"

namespace quintet::sims {

/// Describes what an import did, or with `dry_run` what it would have done.
struct Report {
  ReadSummary reading;
  std::optional<Radix> sqn;  ///< How the SQNs were read. Empty if the file has none.
  std::size_t created = 0;
  std::size_t updated = 0;
  std::size_t rekeyed = 0;  ///< Those of the updated whose K or OPc changes.
  std::size_t unchanged = 0;
  std::size_t repeated = 0;             ///< The rows whose IMSI an earlier row has too.
  std::vector<auc::Imsi> some_changed;  ///< The first thousand that were created or updated.
  bool is_in_doubt = false;             ///< The commit has failed, but the store may yet finish it.
};

using Outcome = tl::expected<Report, Refusal>;

using auc::Progress;

/// A refusal lists at most this many faults. Reading stops when there are more.
constexpr std::size_t max_faults = 100;

/// Blocks until the import is stored or refused.
Outcome import_file(auc::Services& services, const auc::Requester& who, std::string file,
                    const Options& options, Progress& progress);

}  // namespace quintet::sims
