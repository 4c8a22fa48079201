#include "auc/base/text.hpp"

#include <fmt/core.h>

namespace quintet::auc {

std::string printable(std::string_view text) {
  std::string safe;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<std::uint8_t>(text[i]);
    const bool is_c1 = byte >= 0x80 && byte < 0xa0 && i > 0 && text[i - 1] == '\xc2';  // in UTF-8
    if (is_c1) {
      safe.pop_back();
    }
    safe += is_c1 || is_control(text[i]) ? fmt::format("\\x{:02x}", byte) : std::string{text[i]};
  }
  return safe;
}

}  // namespace quintet::auc
