#include "api/rest/codec/bulk_request.hpp"

#include "api/rest/codec/vector_request.hpp"

namespace quintet::rest {
namespace {

// Returns where the value of the next "imsi" starts, inside its quotes, or npos.
std::size_t find_imsi_value(std::string_view body, std::size_t from) {
  constexpr std::string_view name = R"("imsi")";
  const std::size_t at = body.find(name, from);
  if (at == std::string::npos) {
    return at;
  }
  const std::size_t quote = body.find_first_not_of(": \t\r\n", at + name.size());
  return quote != std::string::npos && body[quote] == '"' ? quote + 1 : std::string::npos;
}

// A body of the form: opening IMSI separator IMSI separator ... IMSI closing.
struct Repetition {
  std::string_view opening;
  std::string_view separator;
  std::string_view closing;
  std::vector<auc::Imsi> imsis;
};

std::optional<Repetition> find_repetition(std::string_view body) {
  const std::size_t first = find_imsi_value(body, 0);
  const std::size_t first_end = body.find('"', first);
  const std::size_t second = find_imsi_value(body, first_end);
  if (second == std::string::npos) {
    return std::nullopt;
  }
  Repetition found{body.substr(0, first), body.substr(first_end, second - first_end)};
  found.imsis.reserve(std::min(body.size() / (second - first) + 1, max_items));
  std::string_view rest = body.substr(first);
  for (std::size_t digits = 0; found.imsis.size() < max_items;) {
    // An IMSI is usually as long as the one before it. A quote within this length is no digit.
    if (digits >= rest.size() || rest[digits] != '"') {
      digits = rest.find('"');
    }
    const auc::Imsi imsi = auc::Imsi::parse_or_none(rest.substr(0, digits));
    if (imsi.empty() || digits == std::string::npos) {
      break;
    }
    found.imsis.push_back(imsi);
    rest.remove_prefix(digits);
    if (!rest.starts_with(found.separator)) {
      found.closing = rest;
      return find_imsi_value(rest, 0) == std::string::npos ? std::optional(std::move(found))
                                                           : std::nullopt;
    }
    rest.remove_prefix(found.separator.size());
  }
  return std::nullopt;
}

}  // namespace

// The general parser reads the body as if it had only three items. Each of their IMSIs follows the
// name "imsi", which is valid only as a member of an item. So if there are three valid items, each
// separator leads from one item's IMSI to the next one's, and all the inner items read as the
// second.
bool read_repeated_items(std::string_view body, auc::VectorBatch& batch) {
  const std::optional<Repetition> found = find_repetition(body);
  if (!found || found->imsis.size() < 3) {
    return false;
  }
  constexpr std::string_view any_imsi = "001010";
  std::string shortened = fmt::format("{0}{1}{2}{1}{2}{1}{3}", found->opening, any_imsi,
                                      found->separator, found->closing);
  auc::VectorBatch three;
  if (!read_any_items(shortened, three) || three.size() != 3 || !three.are_all_usual()) {
    return false;
  }
  const std::span<const auc::Imsi> imsis = found->imsis;
  batch.reserve(imsis.size());
  batch.add(three.pattern(0), imsis.first(1));
  batch.add(three.pattern(1), imsis.subspan(1, imsis.size() - 2));
  batch.add(three.pattern(2), imsis.last(1));
  return true;
}

auc::Result<> read_any_items(std::string& body, auc::VectorBatch& batch) {
  return parse_list(body, "requests", max_items).map([&](simdjson::dom::array items) {
    batch.reserve(items.size());
    for (const Json item : items) {
      ObjectReader fields(item, request_fields, "requests", batch.size());
      auc::VectorRequest request{fields.imsi("imsi")};
      if (request.imsi.empty()) {
        fields.require({"imsi"});
      }
      read_request(fields, request);
      if (const std::optional<auc::Error>& error = fields.error()) {
        std::string_view digits;
        const bool named = item["imsi"].get(digits) == simdjson::SUCCESS;
        batch.add_refused(auc::Imsi::parse_or_none(named ? digits : ""), *error);
      } else {
        batch.add(std::move(request));
      }
    }
  });
}

auc::Result<> read_bulk_request(std::string& body, auc::VectorBatch& batch) {
  return read_repeated_items(body, batch) ? auc::Result<>() : read_any_items(body, batch);
}

}  // namespace quintet::rest
