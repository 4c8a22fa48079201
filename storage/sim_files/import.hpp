// A file of subscribers into a store: all of them, or none.
#pragma once

#include <atomic>

#include "auc/provisioning/subscriber_service.hpp"
#include "storage/sim_files/options.hpp"

namespace quintet::sims {

/// With `dry_run`, what would have happened.
struct Report {
  Reading reading;
  std::optional<Radix> sqn;  ///< none if the file has no SQN
  std::size_t created = 0;
  std::size_t updated = 0;
  std::size_t unchanged = 0;
  std::size_t repeated = 0;             ///< rows whose IMSI came before
  std::vector<auc::Imsi> some_changed;  ///< the first thousand
};

using Outcome = tl::expected<Report, Refusal>;

/// Shared with other threads.
struct Progress {
  enum class Phase { idle, reading, storing };
  std::atomic<Phase> phase = Phase::idle;
  std::atomic<double> fraction = 0;        ///< of that phase
  std::atomic<bool> is_cancelled = false;  ///< heeded until the import is committed
};

/// A refusal lists this many faults at most, and reading stops there.
constexpr std::size_t max_faults = 100;

/// It blocks until the import is stored or refused.
Outcome import_file(auc::SubscriberService& subscribers, const auc::Requester& who,
                    std::string file, const Options& options, Progress& progress);

}  // namespace quintet::sims

template <>
inline constexpr auto quintet::auc::names<quintet::sims::Progress::Phase> = name_list("idle",
                                                                                      "reading",
                                                                                      "storing");
