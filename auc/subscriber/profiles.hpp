#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "auc/subscriber/home_network.hpp"
#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

/// Every server has all the profiles in memory, and a store writes them as one record.
constexpr std::size_t max_profiles = 256;

Error unknown_profile(std::string_view name);

/// The named profiles as they were at one moment, with the default among them.
class Profiles {
 public:
  using ByName = std::map<std::string, std::shared_ptr<const NamedProfile>, std::less<>>;

  explicit Profiles(const HomeNetwork& network = {});

  const ByName& all() const { return by_name_; }
  /// Returns null if there is no such profile.
  std::shared_ptr<const NamedProfile> find(std::string_view name) const;
  void set(const std::string& name, const NamedProfile& profile);

  /// Gives the subscriber the settings of the profile that it names. Another server may have made
  /// that profile only a moment ago, and the default then stands in for it.
  void resolve(Subscriber& subscriber) const;

 private:
  ByName by_name_;
};

/// The latest profiles. Thread-safe.
class ProfileCache {
 public:
  void set(const HomeNetwork& network);
  std::shared_ptr<const Profiles> get() const;

 private:
  mutable std::mutex mutex_;
  std::shared_ptr<const Profiles> profiles_ = std::make_shared<Profiles>();
};

}  // namespace quintet::auc
