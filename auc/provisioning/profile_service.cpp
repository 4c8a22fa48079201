#include "auc/provisioning/profile_service.hpp"

#include "auc/base/hex.hpp"
#include "auc/provisioning/administration.hpp"
#include "auc/store/home_network_store.hpp"
#include "auc/subscriber/field_checks.hpp"

namespace quintet::auc {

Error no_such_profile(std::string_view name) {
  return {Code::not_found, fmt::format("no profile has the name {}", quote(name))};
}

Result<std::shared_ptr<const Profiles>> ProfileService::list(const Requester& who) const {
  return check_admin(*who.caller).map([&] { return hss_.profiles().get(); });
}

Result<NamedProfile> ProfileService::find(const Requester& who, const std::string& name) const {
  return list(who).and_then([&](const std::shared_ptr<const Profiles>& profiles) {
    const std::shared_ptr<const NamedProfile> found = profiles->find(name);
    return found ? Result<NamedProfile>(*found) : fail(no_such_profile(name));
  });
}

void ProfileService::update(const Requester& who, const std::string& name, Edit edit,
                            Done<SavedProfile> done) {
  if (!admit_admin(who, done)) {
    return;
  }
  if (const std::string problem = check_profile_name(name); !problem.empty()) {
    return done(invalid_field("name", "{}", problem));
  }
  struct Outcome {
    std::shared_ptr<const NamedProfile> before;
    NamedProfile after;
  };
  const auto outcome = std::make_shared<Outcome>();
  auto change = [name, outcome, edit = std::move(edit)](HomeNetwork& network) -> Result<> {
    const Profiles profiles(network);
    outcome->before = profiles.find(name);
    if (!outcome->before && profiles.all().size() >= max_profiles) {
      return fail(Code::conflict, "there are {} profiles, the most allowed; remove one",
                  max_profiles);
    }
    return edit(outcome->before.get()).and_then([&](const NamedProfile& edited) {
      return edited.check().map([&] { network.profiles[name] = outcome->after = edited; });
    });
  };
  const auto record = [=, this] { record_change(who, name, outcome->before, outcome->after); };
  Done<> answer = [outcome, done = std::move(done)](const Result<>& stored) {
    done(stored.map([&] { return SavedProfile{outcome->after, !outcome->before}; }));
  };
  store_.update_home_network(std::move(change), record_and_resume(who, record, std::move(answer)));
}

void ProfileService::record_change(const Requester& who, const std::string& name,
                                   const std::shared_ptr<const NamedProfile>& before,
                                   const NamedProfile& after) {
  if (!before) {
    audit_.write(who, "profile.add", "added profile " + name);
  } else if (*before != after) {
    audit_.write(who, "profile.edit", "edited profile " + name);
    hss_.follow_profile(name, before);
  }
}

void ProfileService::remove(const Requester& who, const std::string& name, Done<> done) {
  if (!admit_admin(who, done)) {
    return;
  }
  if (name == default_profile_name) {
    return done(fail(Code::conflict, "the default profile always exists; edit it instead"));
  }
  if (!check_profile_name(name).empty()) {
    return done(fail(no_such_profile(name)));
  }
  const auto record = [=, this] { audit_.write(who, "profile.remove", "removed profile " + name); };
  store_.remove_profile(name, record_and_resume(who, record, std::move(done)));
}

}  // namespace quintet::auc
