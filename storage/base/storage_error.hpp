#pragma once

#include <stdexcept>

#include <fmt/core.h>

namespace quintet::storage {

/// A fault of the disk or of the stored data. If the operator can fix it, the message says how.
class StorageError : public std::runtime_error {
 public:
  template <class... Args>
  explicit StorageError(fmt::format_string<Args...> message, Args&&... args)
      : std::runtime_error(fmt::format(message, std::forward<Args>(args)...)) {}
};

}  // namespace quintet::storage
