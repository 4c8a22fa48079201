#pragma once

#include <memory>
#include <string_view>

#include "auc/base/error.hpp"
#include "auc/base/text.hpp"

namespace quintet::auc {

/// A softphone's password, for plain Digest. Like a Key, it cannot be printed, wipes itself, and
/// compares in constant time. It may be empty.
class Password {
 public:
  static constexpr std::size_t max_bytes = 128;

  Password() = default;

  /// An error's detail completes the sentence "<field> ...", and does not quote the text.
  static Result<Password> parse(std::string_view text) {
    if (text.size() > max_bytes || std::ranges::any_of(text, is_control)) {
      return invalid("must be at most {} bytes, on one line", max_bytes);
    }
    Password password;
    if (!text.empty()) {
      const auto bytes = std::make_shared<Secret<max_bytes>>();
      std::ranges::copy(text, bytes->expose().begin());
      password.bytes_ = bytes;
      password.size_ = text.size();
    }
    return password;
  }

  bool empty() const { return size_ == 0; }
  std::string_view expose() const {
    return empty() ? "" : text_of(bytes_->expose()).substr(0, size_);
  }

  bool operator==(const Password& other) const {
    return empty() || other.empty() ? size_ == other.size_ : *bytes_ == *other.bytes_;
  }

 private:
  // Few subscribers have a password, so the others do not carry the room for one.
  std::shared_ptr<const Secret<max_bytes>> bytes_;
  std::size_t size_ = 0;
};

inline Error no_password() {
  return {.code = Code::unsupported_vector_type,
          .detail = "this subscriber has no password, and so logs in only with AKA",
          .cause = Cause::no_password};
}

}  // namespace quintet::auc
