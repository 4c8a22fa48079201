#include "storage/sim_files/imported_profiles.hpp"

namespace quintet::sims {

void ImportedProfiles::add(const std::string& name, const auc::NamedProfile& profile,
                           const Options& options, ReadSummary& reading) {
  const std::shared_ptr<const auc::NamedProfile> known = all_.find(name);
  if (known && *known == profile) {
    return;
  }
  // The built-in settings of the default profile are nobody's work, and so need no --update.
  const bool is_unused_default = name == auc::default_profile_name &&
                                 *known == auc::built_in_profile() &&
                                 services_.subscriber_count() == 0;
  if (known && !options.update && !is_unused_default) {
    throw Refusal(
        {auc::Code::conflict,
         fmt::format("the profile {} exists with other settings; --update changes it", name)});
  }
  if (!known && all_.all().size() >= auc::max_profiles) {
    refuse("there would be more than {} profiles", auc::max_profiles);
  }
  reading.note(fmt::format("the file {} the profile {}", known ? "changes" : "adds", name));
  all_.set(name, profile);
  changed_[name] = profile;
}

void ImportedProfiles::record_changes(const auc::Requester& who) const {
  for (const auto& [name, profile] : changed_) {
    services_.profiles.record_change(who, name, stored_.find(name), profile);
  }
}

}  // namespace quintet::sims
