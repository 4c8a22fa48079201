// Makes, changes, lists and removes the named profiles. A subscriber stores only its profile's
// name, so a change takes the same time however many have it.
#pragma once

#include <map>
#include <memory>
#include <string>

#include "auc/base/completion.hpp"
#include "auc/clients/requester.hpp"
#include "auc/history/audit.hpp"
#include "auc/hss/hss_service.hpp"
#include "auc/subscriber/profiles.hpp"

namespace quintet::auc {

class HomeNetworkStore;

struct SavedProfile {
  NamedProfile profile;
  bool is_new = false;
};

/// Thread-safe. Each method completes on the requester's executor.
class ProfileService {
 public:
  ProfileService(HomeNetworkStore& store, HssService& hss, AuditLog& audit)
      : store_(store), hss_(hss), audit_(audit) {}

  Result<std::shared_ptr<const Profiles>> list(const Requester& who) const;
  Result<NamedProfile> find(const Requester& who, const std::string& name) const;

  /// Stores what `edit` makes of a profile, which is null if there is none. The nodes that serve
  /// its subscribers are told afterwards.
  using Edit = std::function<Result<NamedProfile>(const NamedProfile* current)>;
  void update(const Requester& who, const std::string& name, Edit edit, Done<SavedProfile> done);
  /// Writes the audit line and tells the nodes, for a profile that an import has stored.
  void record_change(const Requester& who, const std::string& name,
                     const std::shared_ptr<const NamedProfile>& before, const NamedProfile& after);
  void remove(const Requester& who, const std::string& name, Done<> done);

 private:
  HomeNetworkStore& store_;
  HssService& hss_;
  AuditLog& audit_;
};

Error no_such_profile(std::string_view name);

}  // namespace quintet::auc
