// The parts of a URL, decoded.
#pragma once

#include <map>
#include <span>
#include <string>

#include <fmt/format.h>

#include "auc/subscriber/page.hpp"

namespace quintet::rest {

using Query = std::map<std::string, std::string, std::less<>>;

/// A parameter that is not in `known`, or comes twice, is an error. A - in a name counts as _.
auc::Result<Query> parse_query(std::string_view text, std::span<const std::string_view> known);

/// Typed values from a query. As with ObjectReader, the first error stays until `result`.
class QueryReader {
 public:
  explicit QueryReader(const Query& query) : query_(query) {}

  /// Nothing if it is absent or empty.
  std::optional<std::string> text(std::string_view name) const;
  /// True too if it stands alone.
  bool flag(std::string_view name);

  template <class Enum>
  std::optional<Enum> choice(std::string_view name) {
    const std::optional<std::string> given = text(name);
    const std::optional<Enum> value = auc::from_name<Enum>(given.value_or(""));
    if (given && !value) {
      reject(name, fmt::format("must be one of: {}", fmt::join(auc::names<Enum>, ", ")));
    }
    return value;
  }

  /// `complaint` completes the sentence "<name> ...".
  void reject(std::string_view name, std::string_view complaint);

  template <class T>
  auc::Result<T> result(T value) const {
    return error_ ? auc::Result<T>(auc::fail(*error_)) : std::move(value);
  }

 private:
  const Query& query_;
  std::optional<auc::Error> error_;
};

/// limit, after and q.
auc::PageQuery read_page_query(QueryReader& in, std::size_t default_limit);

/// The most items in a request, and in a page.
constexpr std::size_t max_items = 10'000;

auc::Result<std::string> decode_segment(std::string_view segment);

}  // namespace quintet::rest
