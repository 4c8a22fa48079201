#include "auc/aka/key.hpp"

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"

namespace quintet::auc {

Result<Key> Key::parse(std::string_view hex) {
  // Choose the size that is nearer to the input's, so that an error names the size that was meant.
  const auto digits = std::ranges::count_if(hex, [](char c) { return !is_space(c); });
  Key key;
  key.size_ = digits > 48 ? 32 : 16;
  return parse_hex(hex, std::span(key.bytes_.expose()).first(key.size_)).map([&] { return key; });
}

}  // namespace quintet::auc
