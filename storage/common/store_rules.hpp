// The parts of auc::Store's contract that do not depend on where the data is.
#pragma once

#include "auc/store/store.hpp"
#include "storage/format/records.hpp"

namespace quintet::storage {

/// Returns the error that a store answers with while it cannot serve safely, as after a failed
/// write.
auc::Error store_unavailable();

/// Logs an exception from a function that a store runs for a caller, and gives the caller's error.
auc::Error report_failed_edit(const std::exception& fault);

/// Returns `edit`, changed so that an exception fails only its own request. A store takes any other
/// exception for a fault of its disk or its database, and stops serving until it has recovered.
template <class Result, class Argument>
std::function<Result(Argument)> catching(std::function<Result(Argument)> edit) {
  return [edit = std::move(edit)](Argument argument) -> Result {
    try {
      return edit(argument);
    } catch (const std::exception& fault) {
      return auc::fail(report_failed_edit(fault));
    }
  };
}

/// Fails each reservation that has no error yet, because the SQNs granted to it may not be durable.
void fail_reservations(std::span<auc::SqnReservation> reservations);

/// Sorts `subscribers` by IMSI. It fails with `conflict` if an IMSI comes twice, or if `exists`
/// returns true for one.
auc::Result<> sort_and_check_new(std::vector<auc::Subscriber>& subscribers,
                                 const std::function<bool(auc::Imsi)>& exists);

/// Fails if a subscriber names a profile that `network` does not have.
auc::Result<> check_profiles(std::span<const auc::Subscriber> subscribers,
                             const auc::HomeNetwork& network);

/// Does the work of Store::remove_profile. `holder` is a subscriber that has the profile, if any.
auc::Result<> erase_profile(auc::HomeNetwork& network, const std::string& name,
                            std::optional<auc::Imsi> holder);

/// Encodes one part of a transaction. `read_whole` reads it, one subscriber at a time.
std::string encode_part(std::span<const auc::StagedSubscriber> subscribers, Keyring& keyring);

/// What an edit has done to the clients.
struct ClientChanges {
  /// Sorts `after` by name, as `before` is.
  static ClientChanges between(std::span<const auc::Client> before,
                               std::vector<auc::Client>& after);

  bool empty() const { return stored.empty() && removed.empty(); }

  std::vector<auc::Client> stored;
  std::vector<std::string> removed;
};

/// A search by IMPU examines at most this many subscribers for each of its index words.
constexpr std::size_t max_impu_candidates = 256;
/// Picks the result of Store::find_impu: the candidate that owns `impu`. If several own it, one
/// that has an S-CSCF is preferred.
auc::Result<auc::Subscriber> owner_among(std::vector<auc::Subscriber> candidates,
                                         std::string_view impu);

}  // namespace quintet::storage
