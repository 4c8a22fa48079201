// Imports a file of subscribers into the store. Either all of them are imported, or none.
#pragma once

#include <atomic>

#include "auc/provisioning/subscriber_service.hpp"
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

/// Lets other threads watch an import.
struct Progress {
  enum class Phase { idle, reading, storing };
  std::atomic<Phase> phase = Phase::idle;
  std::atomic<double> fraction = 0;  ///< How much of the phase is done, from 0 to 1.
};

/// A refusal lists at most this many faults. Reading stops when there are more.
constexpr std::size_t max_faults = 100;

/// Blocks until the import is stored or refused.
Outcome import_file(auc::SubscriberService& subscribers, const auc::Requester& who,
                    std::string file, const Options& options, Progress& progress);

}  // namespace quintet::sims

template <>
inline constexpr auto quintet::auc::names<quintet::sims::Progress::Phase> = name_list("idle",
                                                                                      "reading",
                                                                                      "storing");
