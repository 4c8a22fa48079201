#include "storage/rocks/rocks_state.hpp"

#include <utility>

#include "auc/base/heap.hpp"
#include "auc/subscriber/index.hpp"
#include "auc/subscriber/mobility.hpp"
#include "storage/format/home_network_record.hpp"
#include "storage/format/records.hpp"
#include "storage/rocks/layout.hpp"
#include "storage/rocks/ordered_reader.hpp"

namespace quintet::storage {

using auc::Imsi;
using auc::Result;
using auc::Subscriber;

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
  erase_words(old.imsi, index_words(old));
  // Other threads read the index meanwhile, so an unchanged IMPI must not be removed even briefly.
  if (old.profile.impi != successor.profile.impi) {
    impis_.remove(old);
  }
}

void RocksState::put_words(Imsi imsi, const std::vector<std::string>& words) {
  for (const std::string& word : words) {
    batch_.put(layout::index_keys(word) + imsi.text(), "");
  }
}

void RocksState::erase_words(Imsi imsi, const std::vector<std::string>& words) {
  for (const std::string& word : words) {
    batch_.erase(layout::index_keys(word) + imsi.text());
  }
}

void RocksState::stage(const Subscriber& subscriber, std::string_view record) {
  index(subscriber);
  batch_.put(layout::subscriber_key(subscriber.imsi), record);
  put_words(subscriber.imsi, index_words(subscriber));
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
