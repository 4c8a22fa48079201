// Encodes and decodes the basic types that stored records consist of. See docs/storage.md.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "auc/base/names.hpp"
#include "auc/base/text.hpp"
#include "storage/base/storage_error.hpp"

namespace quintet::storage {

class Encoder {
 public:
  Encoder() = default;
  /// Appends to `start`, and reuses the memory that it has reserved.
  explicit Encoder(std::string start) : record_(std::move(start)) {}

  /// Writes `value` in LEB128: seven bits to a byte, with the lowest bits first.
  Encoder& number(std::uint64_t value) {
    for (; value >= 0x80; value >>= 7) {
      record_ += static_cast<char>(value | 0x80);
    }
    record_ += static_cast<char>(value);
    return *this;
  }
  Encoder& bytes(ByteView value) {
    record_ += auc::text_of(value);
    return *this;
  }
  Encoder& text(std::string_view value) { return number(value.size()).bytes(auc::bytes_of(value)); }
  /// Calls `write`, and puts a length in front of what it appends, so that it reads back as a text.
  Encoder& nested(auto write) {
    const std::size_t start = record_.size();
    write();
    record_.insert(start, Encoder().number(record_.size() - start).take());
    return *this;
  }
  Encoder& flag(bool value) { return number(value ? 1 : 0); }
  Encoder& choice(auto value) { return number(static_cast<unsigned>(value)); }
  /// Writes the number of items, and then calls `write(*this, item)` for each of them.
  Encoder& list(const auto& items, auto write) {
    number(items.size());
    for (const auto& item : items) {
      std::invoke(write, *this, item);
    }
    return *this;
  }
  Encoder& texts(std::span<const std::string> values) { return list(values, &Encoder::text); }

  std::string take() { return std::move(record_); }

 private:
  std::string record_;
};

/// Each method throws StorageError if the record ends early or a value is out of its range.
class Decoder {
 public:
  explicit Decoder(std::string_view record) : rest_(record) {}

  template <class T = std::uint64_t>
  T number(std::uint64_t least = 0, std::uint64_t most = ~std::uint64_t{0}) {
    std::uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
      require(shift < 64);
      const std::uint64_t byte = bytes<1>()[0];
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) {
        require(value >= least && value <= most);
        return static_cast<T>(value);
      }
    }
  }
  bool flag() { return number<bool>(0, 1); }
  template <std::size_t N>
  Bytes<N> bytes() {
    Bytes<N> value;
    std::memcpy(value.data(), take(N).data(), N);
    return value;
  }
  std::string_view text() { return take(number()); }
  std::string string() { return std::string(text()); }
  template <class Enum>
  Enum choice() {
    return number<Enum>(0, auc::names<Enum>.size() - 1);
  }
  /// Reads a count, and returns the results of that many calls of `read(*this)`.
  auto list(auto read) {
    std::vector<decltype(std::invoke(read, *this))> items;
    for (std::size_t count = number(0, rest_.size()); count > 0; --count) {
      items.push_back(std::invoke(read, *this));
    }
    return items;
  }
  std::vector<std::string> texts() { return list(&Decoder::string); }

  std::string_view rest() const { return rest_; }

  static void require(bool well_formed) {
    if (!well_formed) {
      throw StorageError("a stored record is malformed");
    }
  }

 private:
  std::string_view take(std::size_t size) {
    require(size <= rest_.size());
    const std::string_view part = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return part;
  }

  std::string_view rest_;
};

}  // namespace quintet::storage
