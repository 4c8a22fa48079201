#include "auc/subscriber/page.hpp"

#include <algorithm>

namespace quintet::auc {

void PageQuery::restrict_to(std::span<const std::string> prefixes) {
  std::vector<std::string> common;
  for (const std::string& one : imsi_prefixes) {
    for (const std::string& other : prefixes) {
      if (one.starts_with(other) || other.starts_with(one)) {
        common.push_back(std::max(one, other));
      }
    }
  }
  std::ranges::sort(common);
  imsi_prefixes.clear();
  for (std::string& prefix : common) {
    if (imsi_prefixes.empty() || !prefix.starts_with(imsi_prefixes.back())) {
      imsi_prefixes.push_back(std::move(prefix));
    }
  }
}

bool PageQuery::passes_filters(const Subscriber& subscriber) const {
  return (!is_registered || *is_registered == subscriber.registrations.is_registered()) &&
         (profile.empty() || profile == subscriber.profile.service.profile_name());
}

}  // namespace quintet::auc
