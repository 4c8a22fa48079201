#include "api/rest/query.hpp"

#include <boost/url/parse.hpp>
#include <fmt/format.h>

#include "auc/hex.hpp"

namespace quintet::rest {

auc::Result<Query> parse_query(std::string_view text, std::span<const std::string_view> known) {
  Query query;
  if (text.empty()) {
    return query;
  }
  // Not parse_query(), which in Boost 1.81 reads past the end of its argument.
  const std::string reference = "?" + std::string(text);
  const auto url = boost::urls::parse_relative_ref(reference);
  if (!url) {
    return auc::invalid("the query is not valid; percent-encode its values");
  }
  const boost::urls::encoding_opts as_a_form(/*space_as_plus_=*/true);
  for (const auto& parameter : url->encoded_params()) {
    const std::string name = parameter.key.decode(as_a_form);
    if (name.empty()) {
      continue;
    }
    if (known.empty()) {
      return auc::invalid("{} is in the query, but this route takes none", auc::quote(name));
    }
    if (std::ranges::count(known, name) == 0) {
      return auc::invalid("{} is not a query parameter here; there are: {}", auc::quote(name),
                          fmt::join(known, ", "));
    }
    if (!query.emplace(name, parameter.value.decode(as_a_form)).second) {
      return auc::invalid("{} comes twice in the query", name);
    }
  }
  return query;
}

auc::Result<std::string> decode_segment(std::string_view segment) {
  const auto encoded = boost::urls::make_pct_string_view(segment);
  if (!encoded) {
    return auc::invalid("the path has a % that two hex digits do not follow");
  }
  return encoded->decode();
}

}  // namespace quintet::rest
