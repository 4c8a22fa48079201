// The queries of RocksState. Any thread may call them.
#include "auc/subscriber/ims_identity.hpp"
#include "auc/subscriber/search.hpp"
#include "storage/format/records.hpp"
#include "storage/rocks/layout.hpp"
#include "storage/rocks/rocks_state.hpp"

namespace quintet::storage {

using auc::Imsi;
using auc::Result;
using auc::Subscriber;

auc::Registrations RocksState::registrations_in(const Database& database, Imsi imsi) {
  const std::optional<std::string> record = database.get(layout::registrations_key(imsi));
  return record ? decode_registrations(*record) : auc::Registrations();
}

template <class Read>
auto RocksState::read(Read from) const -> decltype(from(std::declval<const Database&>())) {
  const std::shared_lock lock(database_mutex_);
  if (!database_) {
    return auc::fail(store_unavailable());
  }
  return from(*database_);
}

Result<Subscriber> RocksState::find(Imsi imsi) const {
  return read([&](const Database& database) -> Result<Subscriber> {
    const std::optional<std::string> record = database.get(layout::subscriber_key(imsi));
    const std::optional<auc::Sqn> sqn = table_.sqn(imsi);
    if (!record || !sqn) {
      return auc::fail(auc::unknown_subscriber(imsi));
    }
    Subscriber subscriber = decode_without_keys(imsi, *record);
    subscriber.sqn = *sqn;
    subscriber.registrations = registrations_in(database, imsi);
    return subscriber;
  });
}

Result<std::vector<Subscriber>> RocksState::find_with_keys(std::span<const Imsi> imsis) const {
  return read([&](const Database& database) -> Result<std::vector<Subscriber>> {
    Keyring keyring = *keyring_;
    std::vector<Subscriber> found;
    for (const Imsi imsi : imsis) {
      Subscriber subscriber{.imsi = imsi};
      if (const auto record =
              table_.fill(subscriber) ? database.get(layout::subscriber_key(imsi)) : std::nullopt) {
        subscriber.profile = decode_subscriber(imsi, *record, keyring).profile;
        found.push_back(std::move(subscriber));
      }
    }
    return found;
  });
}

Result<auc::Page> RocksState::list(const auc::PageQuery& query) const {
  return read([&](const Database& database) -> Result<auc::Page> {
    Keyring keyring = *keyring_;
    auc::Page page;
    const std::string from = query.after ? query.after->text() + '\0' : "";
    for (Cursor records = database.scan(layout::subscriber_prefix, from);
         records.valid() && !page.more; records.next()) {
      const Imsi imsi = layout::imsi_in(records.key());
      Subscriber subscriber = query.with_keys ? decode_subscriber(imsi, records.value(), keyring)
                                              : decode_without_keys(imsi, records.value());
      const std::optional<auc::Sqn> sqn =
          auc::matches(subscriber, query.search) ? table_.sqn(imsi) : std::nullopt;
      page.more = sqn && page.subscribers.size() == query.limit;
      subscriber.sqn = sqn.value_or(0);
      if (sqn && !page.more && (!query.with_keys || table_.fill(subscriber))) {
        subscriber.registrations = registrations_in(database, imsi);
        page.subscribers.push_back(std::move(subscriber));
      }
    }
    return page;
  });
}

Result<Subscriber> RocksState::find_impu(std::string_view impu) const {
  const std::string word = auc::index_key(impu);
  const auto candidates = [&](const Database& database) -> Result<std::vector<Imsi>> {
    std::vector<Imsi> imsis{Imsi::parse_or_none(word)};
    for (Cursor keys = database.scan(layout::impu_keys(word));
         keys.valid() && imsis.size() <= max_impu_candidates; keys.next()) {
      imsis.push_back(layout::imsi_in(keys.key()));
    }
    return imsis;
  };
  return read(candidates).and_then([&](const std::vector<Imsi>& imsis) {
    std::vector<Subscriber> found;
    for (const Imsi imsi : imsis) {
      if (Result<Subscriber> each = find(imsi)) {
        found.push_back(std::move(*each));
      }
    }
    return owner_among(std::move(found), impu);
  });
}

Result<std::vector<Subscriber>> RocksState::read_pinned(Pin& pin, Imsi after,
                                                        std::size_t count) const {
  return read([&](const Database& database) -> Result<std::vector<Subscriber>> {
    const std::string from = after.empty() ? "" : after.text() + '\0';
    Cursor counters = database.scan_pinned(pin.number, layout::counter_prefix, from);
    Cursor registrations = database.scan_pinned(pin.number, layout::registrations_prefix, from);
    std::vector<Subscriber> found;
    for (Cursor records = database.scan_pinned(pin.number, layout::subscriber_prefix, from);
         records.valid() && found.size() < count; records.next(), counters.next()) {
      Decoder::require(counters.valid() && counters.key() == records.key());
      Subscriber& subscriber = found.emplace_back(
          decode_subscriber(layout::imsi_in(records.key()), records.value(), pin.keyring));
      // The live counter may have been up to one window ahead of the disk. The snapshot reports
      // that upper bound, so that no SEQ above it had been issued.
      const auto counter = layout::Counter::decode(counters.value(), pin.offset);
      subscriber.sqn = subscriber.credentials.scheme.skip(
          counter.sqn, pin.offset - counter.offset + options_.window);
      if (registrations.valid() && registrations.key() == records.key()) {
        subscriber.registrations = decode_registrations(registrations.value());
        registrations.next();
      }
    }
    return found;
  });
}

void RocksState::unpin(const Pin& pin) const {
  const std::shared_lock lock(database_mutex_);
  if (database_) {
    database_->unpin(pin.number);
  }
}

}  // namespace quintet::storage
