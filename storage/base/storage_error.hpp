#pragma once

#include <stdexcept>

#include <fmt/core.h>

namespace quintet::storage {

/// A fault of the disk or of what is on it. The message says what to do, where anything can be
/// done.
class StorageError : public std::runtime_error {
 public:
  template <class... Args>
  explicit StorageError(fmt::format_string<Args...> message, Args&&... args)
      : std::runtime_error(fmt::format(message, std::forward<Args>(args)...)) {}
};

}  // namespace quintet::storage
