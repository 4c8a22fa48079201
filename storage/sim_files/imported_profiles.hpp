#pragma once

#include "auc/services/services.hpp"
#include "storage/sim_files/options.hpp"

namespace quintet::sims {

/// The named profiles that the rows of an import can use: those of the store, and those that the
/// file itself defines.
class ImportedProfiles {
 public:
  ImportedProfiles(auc::Services& services, auc::Profiles stored)
      : services_(services), stored_(stored), all_(std::move(stored)) {}

  const auc::Profiles& all() const { return all_; }
  /// Returns those that the file adds or changes.
  const std::map<std::string, auc::NamedProfile>& changed() const { return changed_; }

  /// Takes a profile of the file. Throws Refusal.
  void add(const std::string& name, const auc::NamedProfile& profile, const Options& options,
           ReadSummary& reading);
  /// This follows the commit.
  void record_changes(const auc::Requester& who) const;

 private:
  auc::Services& services_;
  const auc::Profiles stored_;
  auc::Profiles all_;
  std::map<std::string, auc::NamedProfile> changed_;
};

}  // namespace quintet::sims
