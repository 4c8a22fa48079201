#pragma once

#include <mutex>

#include "auc/identity/suci.hpp"
#include "auc/subscriber/home_network.hpp"

namespace quintet::auc {

/// The home network's keys, ready for use. Thread-safe.
class HomeKeyCache {
 public:
  using Keys = std::map<std::uint8_t, Ecies>;

  void set(const HomeNetwork& network);
  std::shared_ptr<const Keys> keys() const;

  /// Returns the IMSI that a SUCI conceals (TS 33.501 6.12.2). An error's cause says why it cannot.
  Result<Imsi> open(const Suci& suci) const;

 private:
  mutable std::mutex mutex_;
  std::shared_ptr<const Keys> keys_ = std::make_shared<Keys>();
};

}  // namespace quintet::auc
