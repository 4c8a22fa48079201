// Keeps the database and the live table consistent with each other. Its methods block, and throw
// StorageError if the disk fails or its data is damaged.
#pragma once

#include <mutex>
#include <shared_mutex>
#include <utility>

#include "storage/common/impi_index.hpp"
#include "storage/rocks/amf_counts.hpp"
#include "storage/rocks/database.hpp"
#include "storage/rocks/import_log.hpp"
#include "storage/rocks/live_table.hpp"
#include "storage/rocks/options.hpp"
#include "storage/rocks/retired_table.hpp"
#include "storage/sealing/keyring.hpp"

namespace quintet::storage {

/// Only one thread may open, change, commit and close the state: the committer thread, once that
/// has started. Any thread may call the `find` methods, `list`, `read_pinned` and `unpin`.
class RocksState {
 public:
  RocksState(RocksOptions options, LiveTable& table)
      : options_(std::move(options)), table_(table) {}

  /// Loads the live table from the disk. If the last stop was not clean, it advances every counter
  /// past any SQN that may have been issued, and makes that durable before the table serves.
  void open();
  /// Writes every counter and marks the stop as clean, so that the next start skips no SEQ.
  void close();
  /// Closes the database and discards whatever is not committed, as a crash would.
  void abandon();
  /// These two are for a store in memory. See auc::SubscriberStore::reset.
  void remember();
  void reset();

  auc::Result<auc::Subscriber> find(auc::Imsi imsi) const;
  auc::Result<auc::Subscriber> find_impu(std::string_view impu) const;
  auc::Result<std::vector<auc::Sharer>> find_sharers(
      std::span<const auc::ExclusiveValue> values) const;
  /// Returns those of the subscribers that exist, with their keys and without their registrations.
  auc::Result<std::vector<auc::Subscriber>> find_with_keys(std::span<const auc::Imsi> imsis) const;
  auc::Result<auc::Page> list(const auc::PageQuery& query) const;

  /// A snapshot of the store, which stays readable until `unpin` or until the database is closed.
  struct Pin {
    std::uint64_t number;
    SeqOffset offset;
    Keyring keyring;
    std::size_t subscriber_count;
    std::vector<auc::Client> clients;
    auc::HomeNetwork home_network;
  };
  /// `pin` commits pending writes, so only the committer thread may call it. Any thread may call
  /// the three functions below.
  Pin pin();
  auc::Result<std::vector<auc::Subscriber>> read_pinned(Pin& pin, auc::Imsi after,
                                                        std::size_t count) const;
  auc::Result<std::vector<auc::RetiredCounter>> read_retired(const Pin& pin, std::uint64_t& serial,
                                                             std::size_t count) const;
  void unpin(const Pin& pin) const;

  // These methods stage a change, which is durable only after the next `commit`.
  auc::Result<> create(std::vector<auc::Subscriber> subscribers, auc::Force force);
  auc::Result<auc::Updated> update(auc::Imsi imsi, const auc::Store::Edit& edit, auc::Force force);
  auc::Result<> remove(auc::Imsi imsi, const auc::Store::Check& check);
  auc::Result<auc::RegistrationChange> update_registrations(
      auc::Imsi imsi, const auc::Store::RegistrationEdit& edit);
  void write_back(std::span<const auc::Imsi> counters);
  auc::Result<> update_clients(const auc::Store::ClientsEdit& edit);
  auc::Result<> update_home_network(const auc::Store::HomeNetworkEdit& edit);
  auc::Result<> remove_profile(const std::string& name);
  RetiredCounters& retired() { return *retired_; }

  ImportLog import_log() { return {*database_, batch_, *keyring_}; }
  /// Applies the next part of a committed import, and returns how many subscribers it has.
  std::size_t apply_import_part();
  /// Applies the rest of a committed import, or drops the parts of one that is not committed.
  void finish_or_drop_import();

  /// Writes all staged changes in one atomic, synced write. Only then does it raise the limits of
  /// the written counters in the live table.
  void commit();

  /// Many writes, such as an import's, leave tens of megabytes in RocksDB's write buffer and in the
  /// heap. Freeing them delays the next commit, so it is for a time when none is wanted.
  bool has_memory_to_free() const;
  void free_memory();

  /// Returns what Store::watch_edits must pass on, from the changes since the last call.
  std::vector<auc::EditedRegistrations> take_edited() { return std::exchange(edited_, {}); }

  /// Any thread may call this.
  auc::RegistrationCounts registration_counts() const {
    const std::lock_guard lock(counts_mutex_);
    return registration_counts_;
  }

  /// Returns the clients, sorted by name.
  const std::vector<auc::Client>& clients() const { return clients_; }
  const auc::HomeNetwork& home_network() const { return home_network_; }
  /// Increases whenever `clients` or `home_network` may have changed.
  std::uint64_t cache_version() const { return cache_version_; }
  const RocksOptions& options() const { return options_; }
  const ImpiIndex& impis() const { return impis_; }
  const AmfCounts& amfs() const { return amfs_; }
  const auc::LatencyHistogram& sync_latency() const { return sync_latency_; }

 private:
  void open_in_memory();
  void write_all_counters();
  /// Stages the writes that put back the keys with this prefix. `on_difference` gets each of them,
  /// with its present and its remembered value.
  using Record = std::optional<std::string_view>;
  void revert(std::string_view prefix,
              const std::function<void(std::string_view key, Record present, Record remembered)>&
                  on_difference);
  void recover_offset(const Database& database, bool log_was_dropped);
  void load(const Database& database);
  void upgrade_index();
  /// Puts a subscriber into the live table, and decides its counter. Returns whether it existed.
  bool put_live(auc::Subscriber& subscriber, auc::Force force);
  auc::Result<> check_impis_and_profiles(std::span<const auc::Subscriber> subscribers) const;
  auc::Result<auc::Subscriber> find_latest(auc::Imsi imsi);
  void index(const auc::Subscriber& subscriber);
  void unindex(const auc::Subscriber& old, const auc::Subscriber& successor);
  void put_words(auc::Imsi imsi, const std::vector<std::string>& words);
  void erase_words(auc::Imsi imsi, const std::vector<std::string>& words);
  void stage(const auc::Subscriber& subscriber, std::string_view record);
  void stage(auc::Imsi imsi, const auc::Registrations& before, const auc::Registrations& after);
  void erase(const auc::Subscriber& old);
  void count_registrations(const Database& database);
  /// Ends those registrations of `old` that are not valid for `successor`, and returns the others.
  /// `successor` is null if the subscriber is being removed.
  auc::Registrations end_registrations(auc::Subscriber old, const auc::Subscriber* successor);
  void keep_renewed(const auc::Subscriber& subscriber);
  static auc::Registrations registrations_in(const Database& database, auc::Imsi imsi);
  static std::vector<auc::Imsi> holders_of(const Database& database, std::string_view word,
                                           std::size_t most);
  /// Adds to `page` the subscribers whose IMSIs start with `prefix`.
  auc::Result<> list(const Database& database, const auc::PageQuery& query,
                     const std::string& prefix, auc::Page& page) const;
  void stage_state(bool running);
  template <class Read>
  auto read(Read from) const -> decltype(from(std::declval<const Database&>()));

  const RocksOptions options_;
  LiveTable& table_;

  // Readers on other threads hold this shared while they use `database_`. The committer thread
  // holds it exclusively to replace that pointer, and needs no lock to use it.
  mutable std::shared_mutex database_mutex_;
  std::unique_ptr<Database> database_;
  std::optional<Keyring> keyring_;
  SeqOffset offset_;
  std::uint64_t remembered_ = 0;  // A pin of the database.
  std::map<std::string, auc::NamedProfile> remembered_profiles_;
  ImpiIndex impis_;
  AmfCounts amfs_;
  std::vector<auc::Client> clients_;
  auc::HomeNetwork home_network_;
  std::uint64_t cache_version_ = 0;

  Batch batch_;
  std::optional<RetiredTable> retired_;
  // The subscribers whose counters go into the next commit.
  std::vector<auc::Imsi> touched_;
  // The registrations that are in `batch_`, which reads of the database do not see yet.
  std::unordered_map<auc::Imsi, auc::Registrations> staged_registrations_;
  std::vector<auc::EditedRegistrations> edited_;
  mutable std::mutex counts_mutex_;
  auc::RegistrationCounts registration_counts_;
  auc::LatencyHistogram sync_latency_;
};

}  // namespace quintet::storage
