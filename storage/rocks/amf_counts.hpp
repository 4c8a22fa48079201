#pragma once

#include <atomic>
#include <map>

#include "auc/subscriber/subscriber.hpp"

namespace quintet::storage {

/// Counts the subscribers that have each AMF (authentication management field), to find the most
/// common one. Any thread may call `usual`, but only one thread may call the other methods.
class AmfCounts {
 public:
  auc::Amf usual() const { return usual_; }

  void add(auc::Amf amf) {
    if (++counts_[amf] > counts_[usual_]) {
      usual_ = amf;
    }
  }

  void remove(auc::Amf amf) {
    --counts_[amf];
    if (amf == usual()) {
      usual_ = std::ranges::max_element(counts_, {}, &Counts::value_type::second)->first;
    }
  }

  void clear() { counts_.clear(); }

 private:
  using Counts = std::map<auc::Amf, std::size_t>;
  Counts counts_;
  std::atomic<auc::Amf> usual_ = auc::Credentials().amf;
};

}  // namespace quintet::storage
