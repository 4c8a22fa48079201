#include "storage/rocks/live_table.hpp"

#include <bit>

namespace quintet::storage {

using auc::Imsi;
using auc::Sqn;

RowNumber LiveTable::number_of(const Shard& shard, Imsi imsi) const {
  return shard.index.find(index_hash(imsi.hash()),
                          [&](RowNumber row) { return rows_[row].imsi == imsi; });
}

Row* LiveTable::find(const Shard& shard, Imsi imsi) const {
  const RowNumber number = number_of(shard, imsi);
  return number == RowIndex::no_row ? nullptr : &rows_[number];
}

void LiveTable::read(const Shard& shard, const Row& row, auc::Credentials& credentials) {
  if (row.is_unusual) {
    credentials = shard.unusual.at(row.imsi);
    return;
  }
  credentials.k.set_narrow(row.k);
  credentials.opc.set_narrow(row.opc);
  credentials.constants = nullptr;
  credentials.scheme = {static_cast<std::uint8_t>(row.ind_bits), row.delta};
  credentials.amf = std::bit_cast<auc::Amf>(static_cast<std::uint16_t>(row.amf));
  credentials.algorithm = auc::Algorithm::milenage;
  credentials.keccak_iterations = 1;
  credentials.res_bytes = row.res_bytes;
  credentials.enabled = row.enabled;
  credentials.auth_5g = row.uses_eap ? auc::Auth5g::eap_aka_prime : auc::Auth5g::five_g_aka;
}

bool LiveTable::fill(const Shard& shard, auc::Subscriber& subscriber) const {
  const Row* const row = find(shard, subscriber.imsi);
  if (row) {
    read(shard, *row, subscriber.credentials);
    subscriber.sqn = row->sqn;
  }
  return row != nullptr;
}

void LiveTable::make_room(Shard& shard) {
  rows_.make_room();
  shard.index.make_room(shard.mutex);
}

Row& LiveTable::write(Shard& shard, Imsi imsi, const auc::Credentials& credentials, Sqn sqn) {
  if (credentials.is_standard_milenage()) {
    shard.unusual.erase(imsi);
  } else {
    shard.unusual[imsi] = credentials;
  }
  RowNumber number = number_of(shard, imsi);
  if (number == RowIndex::no_row) {
    number = rows_.take();
    shard.index.insert(index_hash(imsi.hash()), number);
  }
  return rows_[number] = {.imsi = imsi,
                          .k = credentials.k.narrow().expose(),
                          .opc = credentials.opc.narrow().expose(),
                          .sqn = sqn,
                          .amf = std::bit_cast<std::uint16_t>(credentials.amf),
                          .limit = 0,
                          .ind_bits = credentials.scheme.ind_bits,
                          .res_bytes = credentials.res_bytes,
                          .delta = credentials.scheme.delta,
                          .enabled = credentials.enabled,
                          .uses_eap = credentials.auth_5g == auc::Auth5g::eap_aka_prime,
                          .is_unusual = !credentials.is_standard_milenage(),
                          .dirty = true};
}

std::optional<Sqn> LiveTable::sqn(Imsi imsi) const {
  const Shard& shard = shards_[shard_number(imsi.hash())];
  const std::lock_guard lock(shard.mutex);
  const Row* const row = find(shard, imsi);
  return row ? std::optional(Sqn{row->sqn}) : std::nullopt;
}

bool LiveTable::fill(auc::Subscriber& subscriber) const {
  const Shard& shard = shards_[shard_number(subscriber.imsi.hash())];
  const std::lock_guard lock(shard.mutex);
  return fill(shard, subscriber);
}

std::size_t LiveTable::size() const {
  std::size_t size = 0;
  for (const Shard& shard : shards_) {
    const std::lock_guard lock(shard.mutex);
    size += shard.index.size();
  }
  return size;
}

void LiveTable::load(Imsi imsi, const auc::Credentials& credentials, Sqn sqn) {
  Shard& shard = shard_of(imsi);
  make_room(shard);
  const std::lock_guard lock(shard.mutex);
  Row& row = write(shard, imsi, credentials, sqn);
  row.dirty = false;
  set_limit(row, sqn);
}

void LiveTable::put(Imsi imsi, const Decide& decide) {
  Shard& shard = shard_of(imsi);
  make_room(shard);
  const std::lock_guard lock(shard.mutex);
  auc::Subscriber live{.imsi = imsi};
  const bool exists = fill(shard, live);
  if (const auc::Subscriber* const next = decide(exists ? &live : nullptr)) {
    // Most edits leave the counter alone, and its record then need not be written again.
    const bool is_on_disk = exists && !find(shard, imsi)->dirty && next->sqn == live.sqn &&
                            next->credentials.scheme == live.credentials.scheme;
    write(shard, imsi, next->credentials, next->sqn).dirty = !is_on_disk;
  }
}

auc::Subscriber LiveTable::erase(Imsi imsi) {
  Shard& shard = shard_of(imsi);
  const std::lock_guard lock(shard.mutex);
  auc::Subscriber last{.imsi = imsi};
  if (fill(shard, last)) {
    const RowNumber number = number_of(shard, imsi);
    shard.index.erase(index_hash(imsi.hash()), number);
    rows_.give_back(number);
    shard.unusual.erase(imsi);
  }
  return last;
}

std::optional<LiveTable::Snapshot> LiveTable::snapshot(Imsi imsi) {
  Shard& shard = shard_of(imsi);
  const std::lock_guard lock(shard.mutex);
  Row* const row = find(shard, imsi);
  if (!row) {
    return std::nullopt;
  }
  const Snapshot snapshot{imsi, row->sqn, row->dirty};
  row->dirty = false;
  row->moved = false;
  return snapshot;
}

void LiveTable::publish(const Snapshot& snapshot) {
  Shard& shard = shard_of(snapshot.imsi);
  const std::lock_guard lock(shard.mutex);
  Row* const row = find(shard, snapshot.imsi);
  // If a resync has moved the counter since the snapshot, the synced value is stale. The limit then
  // stays zero until that resync's own commit.
  if (row && !row->moved) {
    set_limit(*row, snapshot.sqn);
    row->queued = false;
  }
}

void LiveTable::set_limit(Row& row, Sqn synced) const {
  const auc::SqnScheme scheme{.ind_bits = static_cast<std::uint8_t>(row.ind_bits)};
  row.limit = scheme.skip(synced, window_) + 1;
}

std::vector<Imsi> LiveTable::dirty() const {
  std::vector<Imsi> imsis;
  for (const Shard& shard : shards_) {
    const std::lock_guard lock(shard.mutex);
    shard.index.for_each([&](RowNumber row) {
      if (rows_[row].dirty) {
        imsis.push_back(rows_[row].imsi);
      }
    });
  }
  return imsis;
}

// This takes each shard's lock, so that no reservation is still in progress when `close` returns.
void LiveTable::set_serving(bool serving) {
  for (Shard& shard : shards_) {
    const std::lock_guard lock(shard.mutex);
    shard.serving = serving;
  }
}

void LiveTable::clear() {
  for (Shard& shard : shards_) {
    const std::lock_guard lock(shard.mutex);
    shard.index.clear();
    shard.unusual.clear();
  }
  rows_.clear();
}

}  // namespace quintet::storage
