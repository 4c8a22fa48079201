#pragma once

#include <string_view>

#include <boost/container/small_vector.hpp>

namespace quintet::auc {

/// What derived keys are bound to: the SN id for eps, a name for eap-aka-prime and 5g. Unlike a
/// string, it holds a serving network name without an allocation.
class NetworkName {
 public:
  NetworkName() = default;
  explicit NetworkName(std::string_view text) { assign(text); }

  void assign(std::string_view text) { text_.assign(text.begin(), text.end()); }
  std::string_view text() const { return {text_.data(), text_.size()}; }
  bool empty() const { return text_.empty(); }

 private:
  boost::container::small_vector<char, 32> text_;
};

}  // namespace quintet::auc
