#include "storage/rocks/rocks_state.hpp"

#include <utility>

#include "auc/base/heap.hpp"
#include "auc/base/log.hpp"
#include "auc/subscriber/index.hpp"
#include "auc/subscriber/mobility.hpp"
#include "storage/format/home_network_record.hpp"
#include "storage/format/records.hpp"
#include "storage/rocks/layout.hpp"
#include "storage/rocks/ordered_reader.hpp"
#include "storage/rocks/store_directory.hpp"

namespace quintet::storage {

using auc::Imsi;
using auc::Result;
using auc::Subscriber;

namespace {

void put_words(Batch& batch, Imsi imsi, const std::vector<std::string>& words) {
  for (const std::string& word : words) {
    batch.put(layout::index_keys(word) + imsi.text(), "");
  }
}

void erase_words(Batch& batch, Imsi imsi, const std::vector<std::string>& words) {
  for (const std::string& word : words) {
    batch.erase(layout::index_keys(word) + imsi.text());
  }
}

}  // namespace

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
      erase_words(batch_, subscriber.imsi, old_words);
      put_words(batch_, subscriber.imsi, words);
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

bool RocksState::put_live(Subscriber& subscriber, auc::Force force) {
  bool existed = false;
  table_.put(subscriber.imsi, [&](const Subscriber* live) {
    existed = live != nullptr;
    retired_->on_put(live, subscriber, force);
    return &subscriber;
  });
  return existed;
}

Result<> RocksState::check_impis_and_profiles(std::span<const Subscriber> subscribers) const {
  return impis_.check(subscribers).and_then([&] {
    return check_profiles(subscribers, home_network_);
  });
}

Result<> RocksState::create(std::vector<Subscriber> subscribers, auc::Force force) {
  const Result<> checked =
      sort_and_check_new(subscribers, [&](Imsi imsi) { return table_.sqn(imsi).has_value(); });
  return checked.and_then([&] { return check_impis_and_profiles(subscribers); }).map([&] {
    for (Subscriber& subscriber : subscribers) {
      put_live(subscriber, force);
      stage(subscriber, encode_subscriber(subscriber, *keyring_));
    }
  });
}

Result<Subscriber> RocksState::find_latest(Imsi imsi) {
  if (std::ranges::count(touched_, imsi) > 0) {
    commit();  // Reads of the database do not see the uncommitted batch.
  }
  return find(imsi).map([&](Subscriber subscriber) {
    if (const auto staged = staged_registrations_.find(imsi);
        staged != staged_registrations_.end()) {
      subscriber.registrations = staged->second;
    }
    return subscriber;
  });
}

Result<auc::Updated> RocksState::update(Imsi imsi, const auc::Store::Edit& edit, auc::Force force) {
  const Result<Subscriber> old = find_latest(imsi);
  Subscriber current;
  if (old) {
    current = decode_subscriber(imsi, database_->get(layout::subscriber_key(imsi)).value_or(""),
                                *keyring_);
  }
  Result<Subscriber> edited;
  table_.put(imsi, [&](const Subscriber* live) {
    current.sqn = live ? live->sqn : 0;
    edited = edit(live ? &current : nullptr).and_then([&](Subscriber next) {
      return check_impis_and_profiles({&next, 1}).map([&] {
        retired_->on_put(live, next, force);
        return std::move(next);
      });
    });
    return edited ? &*edited : nullptr;
  });
  return edited.map([&](Subscriber& next) {
    if (old) {
      unindex(*old, next);
      next.registrations = end_registrations(*old, &next);
    }
    stage(next, encode_subscriber(next, *keyring_));
    return auc::Updated{std::move(next), !old};
  });
}

Result<> RocksState::remove(Imsi imsi, const auc::Store::Check& check) {
  return find_latest(imsi).and_then(
      [&](const Subscriber& old) { return check(old).map([&] { erase(old); }); });
}

void RocksState::erase(const Subscriber& old) {
  retired_->on_remove(table_.erase(old.imsi));
  unindex(old, {});
  batch_.erase(layout::subscriber_key(old.imsi));
  batch_.erase(layout::counter_key(old.imsi));
  if (old.registrations != auc::Registrations()) {
    end_registrations(old, nullptr);
    batch_.erase(layout::registrations_key(old.imsi));
  }
}

Result<auc::RegistrationChange> RocksState::update_registrations(
    Imsi imsi, const auc::Store::RegistrationEdit& edit) {
  return find_latest(imsi).and_then([&](Subscriber subscriber) {
    auc::Registrations before = subscriber.registrations;
    return edit(subscriber).map([&] {
      if (subscriber.registrations != before) {
        stage(imsi, before, subscriber.registrations);
        keep_renewed(subscriber);
      }
      return auc::RegistrationChange{std::move(subscriber), std::move(before)};
    });
  });
}

// Withdrawals are published after their batch, and must not undo a later registration in it.
void RocksState::keep_renewed(const Subscriber& subscriber) {
  for (auc::EditedRegistrations& edit : edited_) {
    if (Subscriber& ended = edit.old; ended.imsi == subscriber.imsi) {
      std::erase_if(ended.registrations.entries, [&](const auc::Registration& each) {
        return subscriber.registrations.is_at(each.node, each);
      });
    }
  }
}

auc::Registrations RocksState::end_registrations(Subscriber old, const Subscriber* successor) {
  if (old.registrations.entries.empty()) {
    return std::move(old.registrations);
  }
  const auc::Registrations before = old.registrations;
  auc::EditedRegistrations edit = keep_registrations(std::move(old), successor);
  if (edit.kept != before) {
    stage(edit.old.imsi, before, edit.kept);
  }
  return edit.needs_notices() ? edited_.emplace_back(std::move(edit)).kept : edit.kept;
}

RocksState::Pin RocksState::pin() {
  commit();
  return {database_->pin(), offset_, *keyring_, table_.size(), clients_, home_network_};
}

void RocksState::write_back(std::span<const Imsi> counters) {
  touched_.insert(touched_.end(), counters.begin(), counters.end());
}

Result<> RocksState::update_clients(const auc::Store::ClientsEdit& edit) {
  std::vector<auc::Client> edited = clients_;
  return edit(edited).map([&] {
    const auto changes = ClientChanges::between(clients_, edited);
    for (const auc::Client& client : changes.stored) {
      batch_.put(layout::client_key(client.name), encode_client(client));
    }
    for (const std::string& name : changes.removed) {
      batch_.erase(layout::client_key(name));
    }
    clients_ = std::move(edited);
    cache_version_ += changes.empty() ? 0 : 1;
  });
}

Result<> RocksState::update_home_network(const auc::Store::HomeNetworkEdit& edit) {
  auc::HomeNetwork edited = home_network_;
  return edit(edited).map([&] {
    batch_.put(layout::home_network_key, encode_home_network(edited, *keyring_));
    home_network_ = std::move(edited);
    ++cache_version_;
  });
}

Result<> RocksState::remove_profile(const std::string& name) {
  commit();  // The index must have the subscribers that are still in the batch.
  const std::vector<Imsi> holders = holders_of(*database_, auc::profile_word(name), 1);
  return update_home_network([&](auc::HomeNetwork& network) {
    return erase_profile(network, name,
                         holders.empty() ? std::nullopt : std::optional(holders.front()));
  });
}

std::size_t RocksState::apply_import_part() {
  commit();  // The reads below must see any registrations that are still in the batch.
  OrderedReader records(*database_, layout::subscriber_prefix);
  OrderedReader registrations(*database_, layout::registrations_prefix);
  return import_log().take_part([&](Whole whole) {
    Subscriber& subscriber = whole.subscriber;
    const Imsi imsi = subscriber.imsi;
    const auto read_old = [&] {
      Subscriber old = decode_without_keys(imsi, records.get(imsi.text()).value_or(""));
      if (const std::optional<std::string> record = registrations.get(imsi.text())) {
        old.registrations = decode_registrations(*record);
      }
      return old;
    };
    if (whole.is_removed) {
      if (table_.sqn(imsi)) {
        erase(read_old());
      }
      return;
    }
    if (put_live(subscriber, whole.force)) {
      Subscriber old = read_old();
      unindex(old, subscriber);
      end_registrations(std::move(old), &subscriber);
    } else if (subscriber.registrations != auc::Registrations()) {
      stage(imsi, {}, subscriber.registrations);
    }
    stage(subscriber, whole.record);
  });
}

void RocksState::finish_or_drop_import() {
  for (commit(); import_log().is_committed(); commit()) {
    apply_import_part();
  }
  import_log().drop();
  commit();
}

void RocksState::index(const Subscriber& subscriber) {
  impis_.add(subscriber);
  amfs_.add(subscriber.credentials.amf);
}

void RocksState::unindex(const Subscriber& old, const Subscriber& successor) {
  amfs_.remove(old.credentials.amf);
  erase_words(batch_, old.imsi, index_words(old));
  // Other threads read the index meanwhile, so an unchanged IMPI must not be removed even briefly.
  if (old.profile.impi != successor.profile.impi) {
    impis_.remove(old);
  }
}

void RocksState::stage(const Subscriber& subscriber, std::string_view record) {
  index(subscriber);
  batch_.put(layout::subscriber_key(subscriber.imsi), record);
  put_words(batch_, subscriber.imsi, index_words(subscriber));
  touched_.push_back(subscriber.imsi);
}

void RocksState::stage(Imsi imsi, const auc::Registrations& before,
                       const auc::Registrations& after) {
  if (after == auc::Registrations()) {
    batch_.erase(layout::registrations_key(imsi));
  } else {
    batch_.put(layout::registrations_key(imsi), encode_registrations(after));
  }
  staged_registrations_[imsi] = after;
  const std::lock_guard lock(counts_mutex_);
  registration_counts_.replace(before, after);
}

void RocksState::stage_state(bool running) {
  batch_.put(layout::state_key, layout::State{offset_, running ? options_.window : 0}.encode());
}

void RocksState::commit() {
  staged_registrations_.clear();
  retired_->finish_batch();
  std::vector<Imsi> touched = std::exchange(touched_, {});
  std::sort(touched.begin(), touched.end());
  touched.erase(std::unique(touched.begin(), touched.end()), touched.end());

  std::vector<LiveTable::Snapshot> snapshots;
  for (const Imsi imsi : touched) {
    if (const auto snapshot = table_.snapshot(imsi)) {
      snapshots.push_back(*snapshot);
      if (snapshot->changed) {
        batch_.put(layout::counter_key(imsi), layout::Counter{snapshot->sqn, offset_}.encode());
      }
    }
  }
  if (!batch_.empty()) {
    const auto start = std::chrono::steady_clock::now();
    database_->write(batch_);
    sync_latency_.observe(std::chrono::steady_clock::now() - start);
    batch_.clear();
  }
  for (const LiveTable::Snapshot& snapshot : snapshots) {
    table_.publish(snapshot);
  }
}

bool RocksState::has_memory_to_free() const {
  constexpr std::size_t worth_a_flush = 16 << 20;
  return !options_.is_in_memory && database_->bytes_since_flush() > worth_a_flush;
}

void RocksState::free_memory() {
  database_->flush();
  auc::return_freed_memory();
}

}  // namespace quintet::storage
