// The database's keys, and the records that only this store has: see docs/storage.md.
#pragma once

#include "auc/aka/sqn.hpp"
#include "auc/identity/imsi.hpp"
#include "storage/base/encoding.hpp"
#include "storage/common/seq_offset.hpp"

namespace quintet::storage::layout {

constexpr std::string_view keyring_key = "m/keyring";
constexpr std::string_view state_key = "m/state";
constexpr std::string_view import_committed_key = "m/import";
constexpr std::string_view indexed_key = "m/indexed";
constexpr std::string_view retired_count_key = "m/retired";
constexpr std::string_view home_network_key = "m/home";
constexpr std::string_view client_prefix = "a/";
constexpr std::string_view counter_prefix = "c/";
constexpr std::string_view import_prefix = "i/";
constexpr std::string_view index_prefix = "p/";
constexpr std::string_view registrations_prefix = "r/";
constexpr std::string_view subscriber_prefix = "s/";
constexpr std::string_view fingerprint_prefix = "t/";
constexpr std::string_view retired_prefix = "u/";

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

/// Returns the prefix of the index keys for one word. Each such key continues with the IMSI
/// of a subscriber that has the word.
inline std::string index_keys(std::string_view word) {
  return fmt::format("{}{}\n", index_prefix, word);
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

/// Records of format 1 end before the `jumps` of their offset.
inline std::uint64_t jumps_in(Decoder& in, std::uint64_t most = UINT64_MAX) {
  return in.rest().empty() ? 0 : in.number(0, most);
}

struct State {
  SeqOffset offset;
  /// The RocksOptions::window of the run in progress, or 0 after a clean stop. The next start adds
  /// it to `offset`, and so skips every SEQ that may have been issued without being written.
  std::uint64_t window = 0;

  std::string encode() const {
    return Encoder().number(offset.exact).number(window).number(offset.jumps).take();
  }
  static State decode(std::string_view record) {
    Decoder in(record);
    State state{{in.number()}, in.number()};
    state.offset.jumps = jumps_in(in);
    return state;
  }
};

struct Counter {
  auc::Sqn sqn = 0;
  SeqOffset offset;  ///< The store's offset at the time of writing.

  std::string encode() const {
    return Encoder().number(sqn).number(offset.exact).number(offset.jumps).take();
  }
  /// Returns the SQN of a stored counter, now that the store's offset is `now`.
  static auc::Sqn read(std::string_view record, const auc::SqnScheme& scheme, SeqOffset now) {
    Decoder in(record);
    const Counter counter{in.number(0, auc::max_sqn),
                          {in.number(0, now.exact), jumps_in(in, now.jumps)}};
    return now.advance(counter.sqn, scheme, counter.offset);
  }
};

}  // namespace quintet::storage::layout
