// The parts of RocksState that only a store in memory uses.
#include "storage/format/records.hpp"
#include "storage/rocks/layout.hpp"
#include "storage/rocks/rocks_state.hpp"

namespace quintet::storage {

void RocksState::open_in_memory() {
  if (keyring_) {
    throw StorageError("a store in memory is lost after a fault; start the server again");
  }
  keyring_.emplace(options_.fingerprint_key);
  database_ = std::make_unique<Database>();
  retired_.emplace(*database_, batch_, keyring_->fingerprint_key(), offset_,
                   options_.max_retired_counters);
  remembered_ = database_->pin();
  table_.open();
}

void RocksState::remember() {
  commit();
  write_all_counters();
  remembered_profiles_ = home_network_.profiles;
  database_->unpin(std::exchange(remembered_, database_->pin()));
}

void RocksState::revert(std::string_view prefix,
                        const std::function<void(std::string_view key, Record present,
                                                 Record remembered)>& on_difference) {
  Cursor now = database_->scan(prefix);
  Cursor then = database_->scan_pinned(remembered_, prefix, "");
  while (now.valid() || then.valid()) {
    const bool is_now_first = now.valid() && (!then.valid() || now.key() < then.key());
    const std::string_view key = is_now_first ? now.key() : then.key();
    const Record present = now.valid() && now.key() == key ? Record(now.value()) : std::nullopt;
    const Record remembered = is_now_first ? std::nullopt : Record(then.value());
    if (present != remembered) {
      on_difference(key, present, remembered);
      const std::string whole_key = std::string(prefix).append(key);
      if (remembered) {
        batch_.put(whole_key, *remembered);
      } else {
        batch_.erase(whole_key);
      }
    }
    if (present) {
      now.next();
    }
    if (remembered) {
      then.next();
    }
  }
}

// The table stays open, so a request that comes meanwhile finds its subscriber as it was or as it
// will be.
void RocksState::reset() {
  commit();
  revert(layout::subscriber_prefix, [&](std::string_view key, Record present, Record remembered) {
    const auc::Imsi imsi = layout::imsi_in(key);
    if (present) {
      const auc::Subscriber old = decode_without_keys(imsi, *present);
      amfs_.remove(old.credentials.amf);
      impis_.remove(old);
    }
    if (!remembered) {
      table_.erase(imsi);
    }
  });
  // An IMPI may have moved to another subscriber, so none is added until all the old ones have
  // gone.
  revert(layout::subscriber_prefix,
         [&](std::string_view key, Record /*present*/, Record remembered) {
           if (remembered) {
             const auc::Subscriber subscriber =
                 decode_subscriber(layout::imsi_in(key), *remembered, *keyring_);
             index(subscriber);
             table_.load(subscriber.imsi, subscriber.credentials, 0);
           }
         });
  for (const std::string_view prefix :
       {layout::counter_prefix, layout::registrations_prefix, layout::index_prefix,
        layout::fingerprint_prefix, layout::retired_prefix}) {
    revert(prefix, [](auto... /*nothing_else_has_it*/) {});
  }
  for (Cursor counters = database_->scan_pinned(remembered_, layout::counter_prefix, "");
       counters.valid(); counters.next()) {
    auc::Subscriber live{.imsi = layout::imsi_in(counters.key())};
    table_.fill(live);
    table_.load(live.imsi, live.credentials,
                layout::Counter::read(counters.value(), live.credentials.scheme, offset_));
  }
  update_home_network([&](auc::HomeNetwork& network) {
    network.profiles = remembered_profiles_;
    return auc::Result<>();
  });
  commit();
  count_registrations(*database_);
}

}  // namespace quintet::storage
