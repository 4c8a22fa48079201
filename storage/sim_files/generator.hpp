// Makes up SIMs for tests. Each depends only on the settings and on its IMSI, so any number can be
// made in constant memory, and the same seed gives the network's file and the phones'.
#pragma once

#include "auc/subscriber/subscriber.hpp"

namespace quintet::sims {

/// Consecutive numbers that keep their leading zeros, and a leading +.
class NumberRange {
 public:
  /// Throws std::invalid_argument unless `first` has from `fewest` to `most` digits, and `count`
  /// numbers fit into that many.
  NumberRange(std::string_view first, std::uint64_t count, std::size_t fewest, std::size_t most);
  std::string at(std::uint64_t offset) const;

 private:
  std::string plus_;
  std::size_t digits_;
  std::uint64_t first_ = 0;
};

struct Generator {
  std::string seed;
  NumberRange imsis;
  std::optional<NumberRange> msisdns;
  std::optional<NumberRange> iccids;  ///< These lack their check digits.
  std::optional<auc::Key> shared_k;
  std::optional<auc::Key> given_op;

  auc::Key op() const;
  auc::Subscriber at(std::uint64_t offset) const;
};

}  // namespace quintet::sims
