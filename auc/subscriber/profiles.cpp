#include "auc/subscriber/profiles.hpp"

namespace quintet::auc {

Error unknown_profile(std::string_view name) {
  return field_error(
      Code::invalid_request, "profile",
      fmt::format("{} does not exist; make it first, with `quintet profile add`", name));
}

Profiles::Profiles(const HomeNetwork& network) {
  set(std::string(default_profile_name), built_in_profile());
  for (const auto& [name, profile] : network.profiles) {
    set(name, profile);
  }
}

std::shared_ptr<const NamedProfile> Profiles::find(std::string_view name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

void Profiles::set(const std::string& name, const NamedProfile& profile) {
  by_name_[name] = std::make_shared<NamedProfile>(profile);
}

void Profiles::resolve(Subscriber& subscriber) const {
  ServiceProfile& service = subscriber.profile.service;
  std::shared_ptr<const NamedProfile> named = find(service.profile_name());
  service.inherit_from(named ? std::move(named) : find(default_profile_name));
}

void ProfileCache::set(const HomeNetwork& network) {
  auto profiles = std::make_shared<Profiles>(network);
  const std::lock_guard lock(mutex_);
  profiles_ = std::move(profiles);
}

std::shared_ptr<const Profiles> ProfileCache::get() const {
  const std::lock_guard lock(mutex_);
  return profiles_;
}

}  // namespace quintet::auc
