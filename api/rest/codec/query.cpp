#include "api/rest/codec/query.hpp"

#include <boost/url/grammar/parse.hpp>
#include <boost/url/rfc/query_rule.hpp>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"

namespace quintet::rest {
namespace {

bool is_repeatable(std::string_view name) {
  return name == "column" || name == "ignore_column";
}

std::string decode_as_in_a_form(std::string_view text) {
  const boost::urls::encoding_opts as_a_form(/*space_as_plus_=*/true);
  return boost::urls::pct_string_view(text).decode(as_a_form);
}

}  // namespace

auc::Result<Query> parse_query(std::string_view text, std::span<const std::string_view> known) {
  Query query;
  if (text.empty()) {
    return query;
  }
  if (!boost::urls::grammar::parse(text, boost::urls::query_rule)) {
    return auc::invalid("the query is not valid; percent-encode its values");
  }
  // The query is split here, because the parameter views of Boost.URL 1.81 can read past its end.
  for (const std::string_view parameter : auc::split(text, '&')) {
    const std::string_view key = parameter.substr(0, parameter.find('='));
    const std::string_view value = parameter.substr(std::min(key.size() + 1, parameter.size()));
    std::string name = decode_as_in_a_form(key);
    std::ranges::replace(name, '-', '_');
    if (name.empty()) {
      continue;
    }
    if (known.empty()) {
      return auc::invalid("{} is in the query, but this route takes none", auc::quote(name));
    }
    if (std::ranges::count(known, name) == 0) {
      return auc::invalid("{} is not a query parameter here; there are: {}", auc::quote(name),
                          auc::join(known, ", "));
    }
    if (query.contains(name) && !is_repeatable(name)) {
      return auc::invalid("{} comes twice in the query", name);
    }
    query.emplace(name, decode_as_in_a_form(value));
  }
  return query;
}

std::optional<std::string> QueryReader::text(std::string_view name) const {
  const auto found = query_.find(name);
  return found == query_.end() || found->second.empty() ? std::nullopt
                                                        : std::optional(found->second);
}

std::vector<std::string> QueryReader::list(std::string_view name) const {
  std::vector<std::string> values;
  for (auto [each, end] = query_.equal_range(name); each != end; ++each) {
    values.push_back(each->second);
  }
  return values;
}

bool QueryReader::flag(std::string_view name) {
  const std::string value =
      auc::lower_case(text(name).value_or(query_.contains(name) ? "true" : "false"));
  if (value != "true" && value != "1" && value != "false" && value != "0") {
    reject(name, "must be true or false");
  }
  return value == "true" || value == "1";
}

void QueryReader::reject(std::string_view name, std::string_view complaint) {
  error_ = error_.value_or(auc::field_error(auc::Code::invalid_request, name, complaint));
}

auc::Force read_force(QueryReader& in) {
  const std::optional<std::string> force = in.text("force");
  if (in.has("force") && force != "true" && force != "false") {
    in.reject("force", "must be true or false");
  }
  return force == "true" ? auc::Force::yes : auc::Force::no;
}

std::size_t read_limit(QueryReader& in, std::size_t default_limit) {
  const std::optional<std::string> text = in.text("limit");
  const std::size_t limit = text ? auc::parse_number(*text).value_or(0) : default_limit;
  if (limit < 1 || limit > max_items) {
    in.reject("limit", fmt::format("must be from 1 to {}", max_items));
  }
  return limit;
}

std::string read_imsi_prefix(QueryReader& in) {
  std::string prefix = in.text("imsi_prefix").value_or("");
  if (!auc::is_digits(prefix, 0, auc::Imsi::max_digits)) {
    in.reject("imsi_prefix", "must be at most 15 digits");
  }
  return prefix;
}

auc::PageQuery read_page_query(QueryReader& in, std::size_t default_limit) {
  auc::PageQuery page{.limit = read_limit(in, default_limit),
                      .search = in.text("q").value_or(""),
                      .imsi_prefixes = {read_imsi_prefix(in)},
                      .profile = in.text("profile").value_or("")};
  if (in.has("registered")) {
    page.is_registered = in.flag("registered");
  }
  if (const std::optional<std::string> after = in.text("after")) {
    page.after = auc::Imsi::parse(*after);
    if (!page.after) {
      in.reject("after", "must be the value of next in an earlier page");
    }
  }
  return page;
}

auc::Result<std::string> decode_segment(std::string_view segment) {
  const auto encoded = boost::urls::make_pct_string_view(segment);
  if (!encoded) {
    return auc::invalid("the path has a % that two hex digits do not follow");
  }
  return encoded->decode();
}

}  // namespace quintet::rest
