#pragma once

#include <string_view>

#include "auc/base/error.hpp"
#include "milenage/types.hpp"

namespace quintet::auc {

/// K, OP or OPc, or TUAK's TOP or TOPc: 128 or 256 bits, or empty. It is a Secret.
class Key {
 public:
  Key() = default;
  Key(const milenage::Key& key) { set_narrow(key.expose()); }
  /// At most 32.
  explicit Key(ByteView bytes) : size_(static_cast<std::uint8_t>(bytes.size())) {
    std::ranges::copy(bytes, bytes_.expose().begin());
  }
  /// From 32 or 64 digits, with the errors of parse_hex.
  static Result<Key> parse(std::string_view hex);

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  ByteView expose() const { return {bytes_.expose().data(), size_}; }

  /// The first 128 bits.
  milenage::Key narrow() const { return milenage::Key(slice<0, 16>(bytes_.expose())); }
  void set_narrow(const Block& block) {
    bytes_.expose() = concat(block, Block{});
    size_ = sizeof(Block);
  }

  bool operator==(const Key&) const = default;

 private:
  Secret<32> bytes_;  // zeros after `size_`
  std::uint8_t size_ = 0;
};

}  // namespace quintet::auc
