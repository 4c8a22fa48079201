// The queries of RocksState. Any thread may call them.
#include "auc/base/priority.hpp"
#include "auc/subscriber/index.hpp"
#include "auc/subscriber/search.hpp"
#include "storage/format/records.hpp"
#include "storage/rocks/layout.hpp"
#include "storage/rocks/ordered_reader.hpp"
#include "storage/rocks/rocks_state.hpp"

namespace quintet::storage {

using auc::Imsi;
using auc::Result;
using auc::Subscriber;

std::vector<Imsi> RocksState::holders_of(const Database& database, std::string_view word,
                                         std::size_t most) {
  std::vector<Imsi> imsis;
  for (Cursor keys = database.scan(layout::index_keys(word)); keys.valid() && imsis.size() < most;
       keys.next()) {
    imsis.push_back(layout::imsi_in(keys.key()));
  }
  return imsis;
}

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
        found.push_back(decode_subscriber(imsi, *record, keyring));
        found.back().sqn = subscriber.sqn;
      }
    }
    return found;
  });
}

Result<auc::Page> RocksState::list(const auc::PageQuery& query) const {
  return read([&](const Database& database) -> Result<auc::Page> {
    auc::Page page;
    for (const std::string& prefix : query.imsi_prefixes) {
      if (const Result<> listed = list(database, query, prefix, page); !listed) {
        return auc::fail(listed.error());
      }
    }
    return page;
  });
}

Result<> RocksState::list(const Database& database, const auc::PageQuery& query,
                          const std::string& prefix, auc::Page& page) const {
  constexpr std::size_t max_reserved = 4096;
  page.subscribers.reserve(std::min(query.limit, max_reserved));
  Keyring keyring = *keyring_;
  const auc::Search search(query.search);
  const std::string from = std::max(prefix, query.after ? query.after->text() + '\0' : "");
  // Often only a few subscribers have ever registered, and those have a record of their own.
  const bool follows_registrations = query.is_registered == true;
  OrderedReader registrations(database, layout::registrations_prefix);
  for (Cursor keys = database.scan(
           follows_registrations ? layout::registrations_prefix : layout::subscriber_prefix, from);
       keys.valid() && keys.key().starts_with(prefix) && !page.more; keys.next()) {
    auc::give_way_to_event_loops();
    if (query.is_cancelled()) {
      return auc::fail(auc::caller_has_hung_up());
    }
    const Imsi imsi = layout::imsi_in(keys.key());
    const std::string fetched =
        follows_registrations ? database.get(layout::subscriber_key(imsi)).value_or("") : "";
    const std::string_view record = follows_registrations ? fetched : keys.value();
    if (follows_registrations && record.empty()) {
      continue;
    }
    // The live table has every secret but the password, so only that needs unsealing.
    Subscriber subscriber = decode_without_keys(imsi, record);
    if (query.with_keys && subscriber.has_password) {
      subscriber = decode_subscriber(imsi, record, keyring);
    }
    if (!search.matches(subscriber)) {
      continue;
    }
    if (const std::optional<std::string> found = registrations.get(imsi.text())) {
      subscriber.registrations = decode_registrations(*found);
    }
    const std::optional<auc::Sqn> sqn =
        query.passes_filters(subscriber) ? table_.sqn(imsi) : std::nullopt;
    page.more = sqn && page.subscribers.size() == query.limit;
    subscriber.sqn = sqn.value_or(0);
    if (sqn && !page.more && (!query.with_keys || table_.fill(subscriber))) {
      page.subscribers.push_back(std::move(subscriber));
    }
  }
  return {};
}

Result<Subscriber> RocksState::find_impu(std::string_view impu) const {
  const std::vector<std::string> words = auc::index_words_for(impu);
  const auto candidates = [&](const Database& database) -> Result<std::vector<Imsi>> {
    std::vector<Imsi> imsis{Imsi::parse_or_none(words.back())};
    for (const std::string& word : words) {
      std::ranges::copy(holders_of(database, word, max_impu_candidates), std::back_inserter(imsis));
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

Result<std::vector<auc::Sharer>> RocksState::find_sharers(
    std::span<const auc::ExclusiveValue> values) const {
  return read([&](const Database& database) -> Result<std::vector<auc::Sharer>> {
    std::vector<auc::Sharer> sharers;
    for (const auc::ExclusiveValue& value : table_.size() > 0 ? values : values.first(0)) {
      std::vector<Imsi> holders = holders_of(database, value.word, 2);
      std::erase(holders, value.holder);
      if (!holders.empty()) {
        sharers.push_back({value, holders.front()});
      }
    }
    return sharers;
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
      const auc::SqnScheme& scheme = subscriber.credentials.scheme;
      subscriber.sqn =
          scheme.skip(layout::Counter::read(counters.value(), scheme, pin.offset), options_.window);
      if (registrations.valid() && registrations.key() == records.key()) {
        subscriber.registrations = decode_registrations(registrations.value());
        registrations.next();
      }
    }
    return found;
  });
}

Result<std::vector<auc::RetiredCounter>> RocksState::read_retired(const Pin& pin,
                                                                  std::uint64_t& serial,
                                                                  std::size_t count) const {
  return read([&](const Database& database) -> Result<std::vector<auc::RetiredCounter>> {
    return RetiredTable::read_pinned(database, pin.number, pin.offset, serial, count);
  });
}

void RocksState::unpin(const Pin& pin) const {
  const std::shared_lock lock(database_mutex_);
  if (database_) {
    database_->unpin(pin.number);
  }
}

}  // namespace quintet::storage
