#pragma once

#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

/// What an administrator has typed to find subscribers.
class Search {
 public:
  explicit Search(std::string_view text);

  /// Whether the text is part of the IMSI, of a stored text field or of a derived IMS identity, in
  /// any case. A phone number also matches with or without a +, punctuation and a URI around it.
  bool matches(const Subscriber& subscriber) const;

 private:
  bool is_within(std::string_view text) const;

  std::string folded_;
  std::string digits_;  // It is empty unless the text is a phone number.
  bool may_be_identity_;
};

}  // namespace quintet::auc
