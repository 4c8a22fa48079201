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
  std::shared_ptr<const std::string> text;  ///< The copy of the header that the views point into.
  std::string_view scheme;
  /// The names and values, with quotes and escapes removed.
  std::vector<std::pair<std::string_view, std::string_view>> pairs;

  /// Returns the value of a parameter, or null if there is none. Names are compared ignoring case.
  const std::string_view* find(std::string_view name) const;
  /// Returns the value of a parameter, or an empty string if there is none.
  std::string_view operator[](std::string_view name) const;
};

Result<Parameters> parse_credentials(std::string_view header);
/// One header may hold several challenges.
Result<std::vector<Parameters>> parse_challenges(std::string_view header);
/// Parses Authentication-Info, which has parameters but no scheme.
Result<Parameters> parse_authentication_info(std::string_view header);

class HeaderWriter {
 public:
  explicit HeaderWriter(std::string_view scheme = {}) : text_(scheme) {}

  /// Writes an unquoted value. Use it only for a value that is known to need no quotes.
  HeaderWriter& token(std::string_view name, std::string_view value);
  /// Writes a quoted value. It escapes quotes and replaces a control character by a space, so that
  /// no value can end the quotes or the line.
  HeaderWriter& quoted(std::string_view name, std::string_view value);

  std::string take() { return std::move(text_); }

 private:
  std::string text_;
  bool is_first_ = true;
};

}  // namespace quintet::auc::digest
