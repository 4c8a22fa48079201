#include "api/rest/codec/json_body.hpp"

#include "auc/base/text.hpp"

namespace quintet::rest {
namespace {

constexpr std::size_t max_depth = 16;

std::string_view describe(simdjson::error_code error) {
  switch (error) {
    case simdjson::UTF8_ERROR:
      return "it is not UTF-8";
    case simdjson::NUMBER_ERROR:
      return "a number is malformed or too large; an IMSI or a key goes in quotes";
    case simdjson::UNCLOSED_STRING:
    case simdjson::UNESCAPED_CHARS:
    case simdjson::STRING_ERROR:
      return "a string is not closed, or has a raw control character or a bad escape";
    default:
      return "check its brackets, commas and double quotes";
  }
}

// Most requests for a vector have no body, so the empty object is parsed only once.
Json empty_object() {
  static simdjson::dom::parser parser;
  static const Json object = parser.parse(std::string("{}"));
  return object;
}

}  // namespace

simdjson::dom::parser& parser_of_this_thread() {
  thread_local simdjson::dom::parser parser;
  return parser;
}

auc::Result<Json> parse_json(std::string& body, simdjson::dom::parser& parser) {
  storage::limit_depth(parser, max_depth);
  constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";  // RFC 8259 8.1
  if (body.starts_with(byte_order_mark)) {
    body.erase(0, byte_order_mark.size());
  }
  if (auc::trim(body).empty()) {
    return empty_object();
  }
  body.reserve(body.size() + simdjson::SIMDJSON_PADDING);
  Json json;
  const simdjson::error_code error = parser.parse(body).get(json);
  if (error == simdjson::DEPTH_ERROR) {
    return auc::invalid("the body is nested more than {} levels deep", max_depth);
  }
  if (error != simdjson::SUCCESS) {
    return auc::invalid("the body is not valid JSON: {}", describe(error));
  }
  return json;
}

auc::Result<simdjson::dom::array> parse_list(std::string& body, std::string_view name,
                                             std::size_t max_count, simdjson::dom::parser& parser) {
  return parse_json(body, parser).and_then([&](Json json) -> auc::Result<simdjson::dom::array> {
    ObjectReader fields(json, {&name, 1});
    fields.require({name});
    const std::optional<simdjson::dom::array> items = fields.list(name);
    if (items && items->size() > max_count) {
      return fail(auc::Code::too_large, "{} has more than {} items; split it", name, max_count);
    }
    return fields.result(items.value_or(simdjson::dom::array()));
  });
}

}  // namespace quintet::rest
