#include "storage/rocks/live_table.hpp"

#include <bit>

namespace quintet::storage {

using auc::Imsi;
using auc::Sqn;

void LiveTable::Shard::read(const Row& row, auc::Credentials& credentials) const {
  if (row.is_unusual) {
    credentials = unusual.at(row.imsi);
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
}

bool LiveTable::Shard::fill(auc::Subscriber& subscriber) const {
  const Row* const row = rows.find(subscriber.imsi);
  if (row) {
    read(*row, subscriber.credentials);
    subscriber.sqn = row->sqn;
  }
  return row != nullptr;
}

Row& LiveTable::Shard::write(Imsi imsi, const auc::Credentials& credentials, Sqn sqn) {
  if (credentials.is_standard_milenage()) {
    unusual.erase(imsi);
  } else {
    unusual[imsi] = credentials;
  }
  return rows.insert(imsi) = {.imsi = imsi,
                              .k = credentials.k.narrow().expose(),
                              .opc = credentials.opc.narrow().expose(),
                              .sqn = sqn,
                              .amf = std::bit_cast<std::uint16_t>(credentials.amf),
                              .limit = 0,
                              .ind_bits = credentials.scheme.ind_bits,
                              .res_bytes = credentials.res_bytes,
                              .delta = credentials.scheme.delta,
                              .enabled = credentials.enabled,
                              .is_unusual = !credentials.is_standard_milenage(),
                              .dirty = true};
}

LiveTable::PendingWrites LiveTable::reserve(std::span<auc::SqnReservation> reservations,
                                            milenage::Kernel kernel) {
  // Rows are prefetched a group at a time, one group ahead of their use. A prefetch stalls on a TLB
  // miss, and such stalls overlap only when the prefetches are issued back to back.
  constexpr std::size_t group = 16;
  PendingWrites pending;
  std::size_t fetched = 0;
  for (std::size_t i = 0; i < reservations.size(); ++i) {
    for (; fetched < std::min((i / group + 2) * group, reservations.size()); ++fetched) {
      shard_of(reservations[fetched].imsi).rows.prefetch(reservations[fetched].imsi);
    }
    if (!reservations[i].error) {
      reserve(reservations[i], kernel, pending);
    }
  }
  return pending;
}

void LiveTable::reserve(auc::SqnReservation& reservation, milenage::Kernel kernel,
                        PendingWrites& pending) {
  Shard& shard = shard_of(reservation.imsi);
  const std::lock_guard lock(shard.mutex);
  Row* const row = shard.serving ? shard.rows.find(reservation.imsi) : nullptr;
  if (!row) {
    reservation.error =
        shard.serving ? auc::unknown_subscriber(reservation.imsi) : store_unavailable();
    return;
  }
  shard.read(*row, reservation.credentials);
  Sqn sqn = row->sqn;
  auc::allocate_sqns(reservation, sqn, kernel);
  if (reservation.error) {
    return;
  }

  row->dirty = row->dirty || sqn != row->sqn;
  row->sqn = sqn;
  if (reservation.moved()) {
    row->moved = true;
    row->limit = 0;
  }
  const bool past_limit = sqn >= row->limit;
  const bool due = reservation.credentials.scheme.skip(sqn, window_ / 2) >= row->limit;
  // A reservation that must wait lists its counter even if `queued` is already set. The thread that
  // set the flag may not have submitted its job yet, so the commit that this reservation waits for
  // could otherwise leave the counter out.
  if (past_limit || (due && !row->queued)) {
    row->queued = true;
    pending.counters.push_back(reservation.imsi);
    pending.must_wait = pending.must_wait || past_limit;
  }
}

std::optional<Sqn> LiveTable::sqn(Imsi imsi) const {
  const Shard& shard = shards_[shard_number(imsi)];
  const std::lock_guard lock(shard.mutex);
  const Row* const row = shard.rows.find(imsi);
  return row ? std::optional(Sqn{row->sqn}) : std::nullopt;
}

bool LiveTable::fill(auc::Subscriber& subscriber) const {
  const Shard& shard = shards_[shard_number(subscriber.imsi)];
  const std::lock_guard lock(shard.mutex);
  return shard.fill(subscriber);
}

std::size_t LiveTable::size() const {
  std::size_t size = 0;
  for (const Shard& shard : shards_) {
    const std::lock_guard lock(shard.mutex);
    size += shard.rows.size();
  }
  return size;
}

void LiveTable::load(Imsi imsi, const auc::Credentials& credentials, Sqn sqn) {
  Shard& shard = shard_of(imsi);
  shard.rows.make_room(shard.mutex);
  const std::lock_guard lock(shard.mutex);
  Row& row = shard.write(imsi, credentials, sqn);
  row.dirty = false;
  set_limit(row, sqn);
}

void LiveTable::put(Imsi imsi, const Decide& decide) {
  Shard& shard = shard_of(imsi);
  shard.rows.make_room(shard.mutex);
  const std::lock_guard lock(shard.mutex);
  auc::Subscriber live{.imsi = imsi};
  if (const auc::Subscriber* const next = decide(shard.fill(live) ? &live : nullptr)) {
    shard.write(imsi, next->credentials, next->sqn);
  }
}

auc::Subscriber LiveTable::erase(Imsi imsi) {
  Shard& shard = shard_of(imsi);
  const std::lock_guard lock(shard.mutex);
  auc::Subscriber last{.imsi = imsi};
  if (shard.fill(last)) {
    shard.rows.erase(*shard.rows.find(imsi));
    shard.unusual.erase(imsi);
  }
  return last;
}

std::optional<LiveTable::Snapshot> LiveTable::snapshot(Imsi imsi) {
  Shard& shard = shard_of(imsi);
  const std::lock_guard lock(shard.mutex);
  Row* const row = shard.rows.find(imsi);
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
  Row* const row = shard.rows.find(snapshot.imsi);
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
    for (const Row& row : shard.rows.rows()) {
      if (row.dirty) {
        imsis.push_back(row.imsi);
      }
    }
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
    shard.rows.clear();
    shard.unusual.clear();
  }
}

}  // namespace quintet::storage
