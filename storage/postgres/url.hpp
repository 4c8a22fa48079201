#pragma once

#include <string>

namespace quintet::storage::postgres {

/// A connection URI as libpq takes it. It may hold a password, so it cannot be printed.
class Url {
 public:
  /// Throws std::invalid_argument, which repeats no part of `text`.
  static Url parse(std::string_view text);

  const char* expose() const { return text_.c_str(); }

 private:
  std::string text_;
};

}  // namespace quintet::storage::postgres
