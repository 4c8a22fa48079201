// The database and the live table, kept in step. Everything here blocks, and throws StorageError.
#pragma once

#include <shared_mutex>
#include <utility>

#include "storage/common/impi_index.hpp"
#include "storage/rocks/amf_counts.hpp"
#include "storage/rocks/database.hpp"
#include "storage/rocks/import_log.hpp"
#include "storage/rocks/live_table.hpp"
#include "storage/rocks/options.hpp"
#include "storage/sealing/keyring.hpp"

namespace quintet::storage {

/// One thread opens, changes, commits and closes. Any thread may find and list.
class RocksState {
 public:
  RocksState(RocksOptions options, LiveTable& table)
      : options_(std::move(options)), table_(table) {}

  /// Fills the table from the disk, having moved the counters on if the last stop was not clean.
  void open();
  /// Writes every counter and marks the stop as clean, so that the next start skips no SEQ.
  void close();
  /// Stops as a crash would.
  void abandon();

  auc::Result<auc::Subscriber> find(auc::Imsi imsi) const;
  auc::Result<auc::Subscriber> find_impu(std::string_view impu) const;
  /// Those that exist, without their whereabouts.
  auc::Result<std::vector<auc::Subscriber>> find_with_keys(std::span<const auc::Imsi> imsis) const;
  auc::Result<auc::Page> list(const auc::PageQuery& query) const;

  /// A state that is kept readable.
  struct Pin {
    std::uint64_t number;
    std::uint64_t offset;
    Keyring keyring;
    std::size_t subscriber_count;
    std::vector<auc::Client> clients;
  };
  /// Commits first. Only the other two are for any thread.
  Pin pin();
  auc::Result<std::vector<auc::Subscriber>> read_pinned(Pin& pin, auc::Imsi after,
                                                        std::size_t count) const;
  void unpin(const Pin& pin) const;

  // Each of these is durable after the next `commit`.
  auc::Result<> create(std::vector<auc::Subscriber> subscribers);
  auc::Result<auc::Updated> update(auc::Imsi imsi, const auc::Store::Edit& edit);
  auc::Result<> remove(auc::Imsi imsi);
  auc::Result<auc::RegistrationChange> update_registrations(
      auc::Imsi imsi, const auc::Store::RegistrationEdit& edit);
  void write_back(std::span<const auc::Imsi> counters);
  auc::Result<auc::Client> add_client(const auc::Store::MakeClient& make_client);
  auc::Result<> remove_client(const std::string& name);

  ImportLog import_log() { return {*database_, batch_, *keyring_}; }
  /// Puts the next part of a committed import into service, and returns its size.
  std::size_t apply_import_part();
  /// Finishes a committed import, or drops any other.
  void settle_import();

  /// One atomic, synced write.
  void commit();

  /// Those that have lost their registrations since the last call.
  std::vector<auc::Subscriber> take_withdrawn() { return std::exchange(withdrawn_, {}); }
  /// In the order of their names.
  const std::vector<auc::Client>& clients() const { return clients_; }
  /// Rises whenever `clients` may have changed.
  std::uint64_t clients_version() const { return clients_version_; }
  const RocksOptions& options() const { return options_; }
  const ImpiIndex& impis() const { return impis_; }
  const AmfCounts& amfs() const { return amfs_; }
  const auc::LatencyHistogram& sync_latency() const { return sync_latency_; }

 private:
  void recover_offset(const Database& database, bool log_was_dropped);
  void load(const Database& database);
  auc::Result<auc::Subscriber> find_latest(auc::Imsi imsi);
  void index(const auc::Subscriber& subscriber);
  void unindex(const auc::Subscriber& old, const auc::Subscriber& successor);
  void stage(const auc::Subscriber& subscriber, std::string_view record);
  void stage(auc::Imsi imsi, const auc::Registrations& registrations);
  /// Returns what is left of its whereabouts.
  auc::Registrations withdraw(auc::Subscriber old, const auc::Subscriber* successor);
  static auc::Registrations registrations_in(const Database& database, auc::Imsi imsi);
  void stage_state(bool running);
  template <class Read>
  auto read(Read from) const -> decltype(from(std::declval<const Database&>()));

  const RocksOptions options_;
  LiveTable& table_;

  mutable std::shared_mutex database_mutex_;  // keeps readers out while the pointer changes
  std::unique_ptr<Database> database_;
  std::optional<Keyring> keyring_;
  std::uint64_t offset_ = 0;
  ImpiIndex impis_;
  AmfCounts amfs_;
  std::vector<auc::Client> clients_;
  std::uint64_t clients_version_ = 0;

  Batch batch_;
  std::vector<auc::Imsi> touched_;  // whose counters go into the next commit
  std::unordered_map<auc::Imsi, auc::Registrations> moved_;  // as the batch has them
  std::vector<auc::Subscriber> withdrawn_;
  auc::LatencyHistogram sync_latency_;
};

}  // namespace quintet::storage
