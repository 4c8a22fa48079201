#pragma once

#include <string_view>

#include "auc/base/error.hpp"
#include "milenage/types.hpp"

namespace quintet::auc {

/// K, OP or OPc, or TUAK's TOP or TOPc. It has 128 or 256 bits, or is empty. Like a Secret, it
/// cannot be printed, wipes itself, and compares in constant time.
class Key {
 public:
  Key() = default;
  Key(const milenage::Key& key) { set_narrow(key.expose()); }
  /// `bytes` must hold at most 32 bytes.
  explicit Key(ByteView bytes) : size_(static_cast<std::uint8_t>(bytes.size())) {
    std::ranges::copy(bytes, bytes_.expose().begin());
  }
  /// Parses 32 or 64 hex digits. Its errors are those of `parse_hex`.
  static Result<Key> parse(std::string_view hex);

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  ByteView expose() const { return {bytes_.expose().data(), size_}; }

  /// Returns the first 128 bits.
  milenage::Key narrow() const { return milenage::Key(slice<0, 16>(bytes_.expose())); }
  void set_narrow(const Block& block) {
    bytes_.expose() = concat(block, Block{});
    size_ = sizeof(Block);
  }

  bool operator==(const Key&) const = default;

 private:
  Secret<32> bytes_;  // The bytes after the first `size_` are zero.
  std::uint8_t size_ = 0;
};

}  // namespace quintet::auc
