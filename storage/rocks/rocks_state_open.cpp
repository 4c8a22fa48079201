// How RocksState opens, recovers, upgrades and closes a store on the disk.
#include "auc/base/log.hpp"
#include "auc/subscriber/index.hpp"
#include "storage/format/home_network_record.hpp"
#include "storage/format/records.hpp"
#include "storage/rocks/layout.hpp"
#include "storage/rocks/rocks_state.hpp"
#include "storage/rocks/store_directory.hpp"

namespace quintet::storage {

using auc::Imsi;
using auc::Subscriber;

void RocksState::open() {
  if (options_.is_in_memory) {
    return open_in_memory();
  }
  const StoreDirectory directory(options_);
  std::unique_ptr<Database> database = directory.open_database();

  std::optional<std::string> keyring = database->get(layout::keyring_key);
  if (!keyring) {
    if (directory.is_established()) {
      throw StorageError("the store in {} has lost its key ring; some of its files are missing",
                         options_.directory.string());
    }
    keyring =
        Keyring(options_.fingerprint_key).wrap(MasterKey::read_or_make(options_.master_key_file));
    batch_.put(layout::keyring_key, *keyring);
    batch_.put(layout::indexed_key, "");
  }
  keyring_.emplace(Keyring::unwrap(*keyring, options_.master_key_file));
  recover_offset(*database, directory.log_was_dropped());
  load(*database);

  stage_state(true);
  database->write(batch_);
  batch_.clear();
  // Move the state record from the log into a table. Even if the log is then lost, the next start
  // can tell that this run did not stop cleanly, and advances the counters.
  database->flush();
  directory.mark_ready();
  database->start_compacting();

  {
    const std::unique_lock lock(database_mutex_);
    database_ = std::move(database);
  }
  retired_.emplace(*database_, batch_, keyring_->fingerprint_key(), offset_,
                   options_.max_retired_counters);
  upgrade_index();
  if (import_log().is_committed()) {
    log::warn("finishing an import that was committed before the store stopped");
  }
  finish_or_drop_import();
  table_.open();
}

void RocksState::recover_offset(const Database& database, bool log_was_dropped) {
  const std::optional<std::string> record = database.get(layout::state_key);
  const layout::State state = record ? layout::State::decode(*record) : layout::State{};
  offset_ = state.offset;
  offset_.exact += state.window;
  if (log_was_dropped) {
    offset_.jumps += auc::lost_writes_jump;
    log::error("recent changes may be lost, so every SQN skips {} SEQs",
               state.window + auc::lost_writes_jump);
  } else if (state.window > 0) {
    log::warn("the store was not closed cleanly: every SQN skips {} SEQs", state.window);
  }
}

void RocksState::stage_state(bool running) {
  batch_.put(layout::state_key, layout::State{offset_, running ? options_.window : 0}.encode());
}

void RocksState::load(const Database& database) {
  table_.clear();
  impis_.clear();
  amfs_.clear();
  Cursor counters = database.scan(layout::counter_prefix);
  for (Cursor records = database.scan(layout::subscriber_prefix); records.valid(); records.next()) {
    const Imsi imsi = layout::imsi_in(records.key());
    if (!counters.valid() || counters.key() != records.key()) {
      throw StorageError("the store is damaged: subscriber {} has no counter", imsi.text());
    }
    const Subscriber subscriber = decode_subscriber(imsi, records.value(), *keyring_);
    const auc::Credentials& credentials = subscriber.credentials;
    table_.load(imsi, credentials,
                layout::Counter::read(counters.value(), credentials.scheme, offset_));
    index(subscriber);
    counters.next();
  }

  count_registrations(database);
  clients_.clear();
  ++cache_version_;
  home_network_ =
      decode_home_network(database.get(layout::home_network_key).value_or(""), *keyring_);
  for (Cursor records = database.scan(layout::client_prefix); records.valid(); records.next()) {
    clients_.push_back(decode_client(records.key(), records.value()));
  }
}

void RocksState::count_registrations(const Database& database) {
  auc::RegistrationCounts counts;
  for (Cursor records = database.scan(layout::registrations_prefix); records.valid();
       records.next()) {
    counts.add(decode_registrations(records.value()));
  }
  const std::lock_guard lock(counts_mutex_);
  registration_counts_ = counts;
}

// Changes the index of format 1 into the present one. It can be interrupted and done again.
void RocksState::upgrade_index() {
  constexpr std::size_t subscribers_per_commit = 20'000;
  if (database_->get(layout::indexed_key)) {
    return;
  }
  std::size_t count = 0;
  for (Cursor records = database_->scan(layout::subscriber_prefix); records.valid();
       records.next()) {
    const Subscriber subscriber =
        decode_without_keys(layout::imsi_in(records.key()), records.value());
    const std::vector<std::string> old_words = format_1_index_words(subscriber);
    if (const std::vector<std::string> words = index_words(subscriber); words != old_words) {
      erase_words(subscriber.imsi, old_words);
      put_words(subscriber.imsi, words);
    }
    if (++count % subscribers_per_commit == 0) {
      commit();
    }
  }
  batch_.put(layout::indexed_key, "");
  commit();
}

void RocksState::close() {
  table_.close();
  if (!options_.is_in_memory) {
    write_all_counters();
    stage_state(false);
    commit();
    database_->flush();
  }
  abandon();
}

void RocksState::write_all_counters() {
  constexpr std::size_t counters_per_commit = 100'000;
  std::vector<Imsi> dirty = table_.dirty();
  std::sort(dirty.begin(), dirty.end());  // RocksDB inserts sorted keys much faster.
  for (std::size_t at = 0; at < dirty.size(); at += counters_per_commit) {
    write_back(std::span(dirty).subspan(at, std::min(counters_per_commit, dirty.size() - at)));
    commit();
  }
}

void RocksState::abandon() {
  table_.close();
  batch_.clear();
  touched_.clear();
  staged_registrations_.clear();
  edited_.clear();
  retired_.reset();
  const std::unique_lock lock(database_mutex_);
  database_.reset();
}

}  // namespace quintet::storage
