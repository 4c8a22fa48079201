#pragma once

#include "storage/rocks/database.hpp"

namespace quintet::storage {

/// Looks up keys that have one prefix. Keys that come in ascending order and close together cost
/// one step of a cursor each, which is far cheaper than a look-up. The database must not be written
/// meanwhile.
class OrderedReader {
 public:
  OrderedReader(const Database& database, std::string_view prefix)
      : database_(database), prefix_(prefix) {}

  /// `key` is without the prefix.
  std::optional<std::string> get(const std::string& key) {
    constexpr int max_steps = 4;
    if (!walk_) {
      walk_.emplace(database_, prefix_, key);
    }
    if (key >= highest_) {
      highest_ = key;
      Cursor& cursor = walk_->cursor;
      for (int steps = 0; steps < max_steps; ++steps, cursor.next()) {
        if (!cursor.valid() || cursor.key() > key) {
          return std::nullopt;
        }
        if (cursor.key() == key) {
          return std::string(cursor.value());
        }
      }
    }
    return database_.get(std::string(prefix_) + key);
  }

 private:
  // A cursor cannot be moved, so it is made in place.
  struct Walk {
    Walk(const Database& database, std::string_view prefix, std::string_view from)
        : cursor(database.scan(prefix, from)) {}
    Cursor cursor;
  };

  const Database& database_;
  std::string_view prefix_;
  std::optional<Walk> walk_;
  std::string highest_;  // The cursor has passed only keys below this one.
};

}  // namespace quintet::storage
