// Decodes the query and the path segments of a URL.
#pragma once

#include <map>
#include <span>
#include <string>

#include <fmt/format.h>

#include "auc/base/text.hpp"
#include "auc/subscriber/counter.hpp"
#include "auc/subscriber/page.hpp"

namespace quintet::rest {

using Query = std::multimap<std::string, std::string, std::less<>>;

/// A parameter that is not in `known` is an error. So is one that occurs twice, except for an
/// import's columns. A hyphen in a name is read as an underscore.
auc::Result<Query> parse_query(std::string_view text, std::span<const std::string_view> known);

/// Reads typed values from a query. Like ObjectReader, it keeps the first error, which `result`
/// returns.
class QueryReader {
 public:
  explicit QueryReader(const Query& query) : query_(query) {}

  /// Returns nullopt if the parameter is absent or empty.
  std::optional<std::string> text(std::string_view name) const;
  std::vector<std::string> list(std::string_view name) const;
  bool has(std::string_view name) const { return query_.contains(name); }

  /// A parameter without a value counts as true, and an absent one as false.
  bool flag(std::string_view name);

  template <class Enum>
  std::optional<Enum> choice(std::string_view name) {
    const std::optional<std::string> given = text(name);
    const std::optional<Enum> value = auc::from_name<Enum>(given.value_or(""));
    if (given && !value) {
      reject(name, fmt::format("must be one of: {}", auc::join(auc::names<Enum>, ", ")));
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

/// Unlike other flags, this one must be spelt out as force=true, because it allows lowering a
/// counter, which makes SQNs repeat.
auc::Force read_force(QueryReader& in);

std::size_t read_limit(QueryReader& in, std::size_t default_limit);
std::string read_imsi_prefix(QueryReader& in);

/// Reads the parameters `limit`, `after`, `q`, `imsi_prefix`, `registered` and `profile`.
auc::PageQuery read_page_query(QueryReader& in, std::size_t default_limit);

/// The maximum number of items in a bulk request, and in a page.
constexpr std::size_t max_items = 10'000;

auc::Result<std::string> decode_segment(std::string_view segment);

}  // namespace quintet::rest
