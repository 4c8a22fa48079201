// The database's keys, and the records that only this store has: see docs/storage.md.
#pragma once

#include "auc/aka/sqn.hpp"
#include "auc/identity/imsi.hpp"
#include "storage/base/encoding.hpp"

namespace quintet::storage::layout {

constexpr std::string_view keyring_key = "m/keyring";
constexpr std::string_view state_key = "m/state";
constexpr std::string_view import_committed_key = "m/import";
constexpr std::string_view client_prefix = "a/";
constexpr std::string_view counter_prefix = "c/";
constexpr std::string_view import_prefix = "i/";
constexpr std::string_view impu_prefix = "p/";
constexpr std::string_view registrations_prefix = "r/";
constexpr std::string_view subscriber_prefix = "s/";

inline std::string client_key(const std::string& name) {
  return std::string(client_prefix) + name;
}

inline std::string counter_key(auc::Imsi imsi) {
  return std::string(counter_prefix) + imsi.text();
}

inline std::string import_key(std::size_t part) {
  return fmt::format("{}{:010}", import_prefix, part);
}

inline std::string subscriber_key(auc::Imsi imsi) {
  return std::string(subscriber_prefix) + imsi.text();
}

/// Returns the prefix of the index keys for one `index_key`. Each such key continues with the IMSI
/// of a subscriber that has the word.
inline std::string impu_keys(std::string_view word) {
  return fmt::format("{}{}\n", impu_prefix, word);
}

inline std::string registrations_key(auc::Imsi imsi) {
  return std::string(registrations_prefix) + imsi.text();
}

inline auc::Imsi imsi_in(std::string_view key_without_prefix) {
  const std::optional<auc::Imsi> imsi = auc::Imsi::parse(key_without_prefix);
  if (!imsi) {
    throw StorageError("a stored subscriber has no valid IMSI");
  }
  return *imsi;
}

struct State {
  /// The total number of SEQs that all starts have skipped. Each stored counter is read relative to
  /// this, so raising it advances every counter with one write.
  std::uint64_t offset = 0;
  /// The RocksOptions::window of the run in progress, or 0 after a clean stop. The next start adds
  /// it to `offset`, and so skips every SEQ that may have been issued without being written.
  std::uint64_t window = 0;

  std::string encode() const { return Encoder().number(offset).number(window).take(); }
  static State decode(std::string_view record) {
    Decoder in(record);
    return {in.number(), in.number()};
  }
};

struct Counter {
  auc::Sqn sqn = 0;
  /// State::offset at the time of writing. A reader advances `sqn` by as many SEQs as that offset
  /// has risen since.
  std::uint64_t offset = 0;

  std::string encode() const { return Encoder().number(sqn).number(offset).take(); }
  static Counter decode(std::string_view record, std::uint64_t store_offset) {
    Decoder in(record);
    return {in.number(0, auc::max_sqn), in.number(0, store_offset)};
  }
};

}  // namespace quintet::storage::layout
