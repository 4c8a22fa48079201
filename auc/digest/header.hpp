// The syntax that Authorization, WWW-Authenticate and Authentication-Info share (RFC 7235 2.1,
// RFC 3261 25.1). An error's detail names the cause.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "auc/base/error.hpp"

namespace quintet::auc::digest {

/// A scheme and its parameters: one challenge, or credentials.
struct Parameters {
  std::shared_ptr<const std::string> text;  ///< what the views point into
  std::string_view scheme;
  std::vector<std::pair<std::string_view, std::string_view>> pairs;  ///< without quotes and escapes

  /// Names are compared in any case. Null if there is none.
  const std::string_view* find(std::string_view name) const;
  /// Empty if there is none.
  std::string_view operator[](std::string_view name) const;
};

Result<Parameters> parse_credentials(std::string_view header);
/// One header may hold several.
Result<std::vector<Parameters>> parse_challenges(std::string_view header);
/// Parameters with no scheme.
Result<Parameters> parse_authentication_info(std::string_view header);

class HeaderWriter {
 public:
  explicit HeaderWriter(std::string_view scheme = {}) : text_(scheme) {}

  /// For a value of our own, which needs no quotes.
  HeaderWriter& token(std::string_view name, std::string_view value);
  /// No value can end the quotes or the line: a control character becomes a space.
  HeaderWriter& quoted(std::string_view name, std::string_view value);

  std::string take() { return std::move(text_); }

 private:
  std::string text_;
  bool is_first_ = true;
};

}  // namespace quintet::auc::digest
