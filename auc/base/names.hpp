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

/// The names of an enum whose `traits_of` function is a switch that gives each value a `name`, and
/// gives an empty name for any other number. The compiler checks that switch, so no list can miss a
/// new value.
template <class Enum>
constexpr auto names_from_traits() {
  constexpr std::size_t count = [] {
    std::size_t found = 0;
    while (!traits_of(static_cast<Enum>(found)).name.empty()) {
      ++found;
    }
    return found;
  }();
  std::array<std::string_view, count> all;
  for (std::size_t i = 0; i < count; ++i) {
    all[i] = traits_of(static_cast<Enum>(i)).name;
  }
  return all;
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
