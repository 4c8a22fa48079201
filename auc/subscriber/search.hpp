#pragma once

#include "auc/base/text.hpp"
#include "auc/subscriber/fields.hpp"

namespace quintet::auc {

/// Whether `search` is part of the IMSI or of a stored text field, in any ASCII case.
inline bool matches(const Subscriber& subscriber, std::string_view search) {
  const auto within = [&](std::string_view text) {
    return std::search(text.begin(), text.end(), search.begin(), search.end(),
                       [](char a, char b) { return to_lower(a) == to_lower(b); }) != text.end();
  };
  const auto is_in_field = [&](const FieldSpec& field) {
    if (field.exposure != FieldSpec::Exposure::shown) {
      return false;
    }
    if (const auto* const text = std::get_if<Accessor<std::string>>(&field.accessor)) {
      return within(text->get(subscriber));
    }
    const auto* const texts = std::get_if<Accessor<std::vector<std::string>>>(&field.accessor);
    return texts != nullptr && std::ranges::any_of(texts->get(subscriber), within);
  };
  return within(subscriber.imsi.text()) || std::ranges::any_of(field_table, is_in_field);
}

}  // namespace quintet::auc
