#include "storage/rocks/retired_table.hpp"

#include "storage/format/records.hpp"
#include "storage/rocks/layout.hpp"

namespace quintet::storage {
namespace {

std::string serial_text(std::uint64_t serial) {
  return fmt::format("{:015}", serial);
}

std::string retired_key(std::uint64_t serial) {
  return std::string(layout::retired_prefix) + serial_text(serial);
}

std::string fingerprint_key(const RetiredCounters::Fingerprint& fingerprint) {
  return std::string(layout::fingerprint_prefix).append(auc::text_of(fingerprint));
}

auc::RetiredCounter decode_retired(std::string_view record, SeqOffset now) {
  Decoder in(record);
  const auc::RetiredCounter counter = read_retired(in);
  return after_jumps(counter, in.number(0, now.jumps), now);
}

}  // namespace

RetiredTable::RetiredTable(const Database& database, Batch& batch,
                           const Secret<32>& fingerprint_key, SeqOffset offset,
                           std::size_t capacity)
    : RetiredCounters(fingerprint_key),
      database_(database),
      batch_(batch),
      offset_(offset),
      capacity_(capacity) {
  if (const std::optional<std::string> record = database_.get(layout::retired_count_key)) {
    next_serial_ = Decoder(*record).number();
  }
}

void RetiredTable::add(const auc::RetiredCounter& counter) {
  const std::uint64_t serial = next_serial_++;
  Encoder record;
  write_retired(record, counter);
  batch_.put(retired_key(serial), record.number(offset_.jumps).take());
  batch_.put(fingerprint_key(counter.fingerprint), Encoder().number(serial).take());
  staged_[counter.fingerprint] = {serial, counter.sqn};
  if (serial >= capacity_) {
    drop(serial - capacity_);
  }
}

void RetiredTable::finish_batch() {
  if (!staged_.empty()) {
    batch_.put(layout::retired_count_key, Encoder().number(next_serial_).take());
    staged_.clear();
  }
}

void RetiredTable::drop(std::uint64_t serial) {
  if (const std::optional<std::string> record = database_.get(retired_key(serial))) {
    // A card that this batch has touched no longer has that serial number.
    if (const Fingerprint oldest = decode_retired(*record, offset_).fingerprint;
        !staged_.contains(oldest)) {
      take(oldest);
    }
  }
}

std::optional<RetiredTable::Entry> RetiredTable::find(const Fingerprint& fingerprint) const {
  if (const auto staged = staged_.find(fingerprint); staged != staged_.end()) {
    return staged->second;
  }
  const std::optional<std::string> pointer = database_.get(fingerprint_key(fingerprint));
  if (!pointer) {
    return std::nullopt;
  }
  const std::uint64_t serial = Decoder(*pointer).number();
  return Entry{serial,
               decode_retired(database_.get(retired_key(serial)).value_or(""), offset_).sqn};
}

auc::Sqn RetiredTable::take(const Fingerprint& fingerprint) {
  const std::optional<Entry> entry = find(fingerprint);
  if (!entry) {
    return 0;
  }
  batch_.erase(retired_key(entry->serial));
  batch_.erase(fingerprint_key(fingerprint));
  staged_[fingerprint] = std::nullopt;
  return entry->sqn;
}

std::vector<auc::RetiredCounter> RetiredTable::read_pinned(const Database& database,
                                                           std::uint64_t pin, SeqOffset offset,
                                                           std::uint64_t& serial,
                                                           std::size_t count) {
  std::vector<auc::RetiredCounter> counters;
  for (Cursor records = database.scan_pinned(pin, layout::retired_prefix, serial_text(serial));
       records.valid() && counters.size() < count; records.next()) {
    counters.push_back(decode_retired(records.value(), offset));
    const std::optional<std::uint64_t> number = auc::parse_number(records.key());
    Decoder::require(number.has_value());
    serial = *number + 1;
  }
  return counters;
}

}  // namespace quintet::storage
