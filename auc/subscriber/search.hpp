#pragma once

#include "auc/base/text.hpp"
#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

/// Whether `search` is part of the IMSI or of a profile field, in any ASCII case.
inline bool matches(const Subscriber& subscriber, std::string_view search) {
  const auto within = [&](std::string_view text) {
    return std::search(text.begin(), text.end(), search.begin(), search.end(),
                       [](char a, char b) { return to_lower(a) == to_lower(b); }) != text.end();
  };
  const Profile& profile = subscriber.profile;
  return within(subscriber.imsi.text()) || within(profile.name) || within(profile.msisdn) ||
         within(profile.iccid) || within(profile.impi) || std::ranges::any_of(profile.impu, within);
}

}  // namespace quintet::auc
