// The names that users know an enum's values by.
#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace quintet::auc {

/// Each enum specialises this with an array of its names, in the order of its values.
template <class Enum>
inline constexpr auto names = nullptr;

template <class... Texts>
constexpr auto name_list(Texts... texts) {
  return std::array{std::string_view(texts)...};
}

template <class Enum>
constexpr std::string_view name_of(Enum value) {
  return names<Enum>.at(static_cast<std::size_t>(value));
}

template <class Enum>
constexpr std::optional<Enum> from_name(std::string_view name) {
  for (std::size_t i = 0; i < names<Enum>.size(); ++i) {
    if (names<Enum>[i] == name) {
      return static_cast<Enum>(i);
    }
  }
  return std::nullopt;
}

}  // namespace quintet::auc
