#pragma once

#include <array>
#include <string>
#include <string_view>

namespace quintet::auc {

/// The network that derived keys are bound to. It is the SN id for eps, and a name for
/// eap-aka-prime and 5g. Unlike a std::string, it holds a serving network name without an
/// allocation.
class NetworkName {
 public:
  void assign(std::string_view text) {
    size_ = text.size();
    if (is_short()) {
      text.copy(short_.data(), size_);
    } else {
      long_ = text;
    }
  }

  std::string_view text() const {
    return is_short() ? std::string_view(short_.data(), size_) : long_;
  }
  bool empty() const { return size_ == 0; }
  bool operator==(const NetworkName& other) const { return text() == other.text(); }

 private:
  bool is_short() const { return size_ <= short_.size(); }

  std::size_t size_ = 0;
  std::array<char, 32> short_{};
  std::string long_;
};

}  // namespace quintet::auc
