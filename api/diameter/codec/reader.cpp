#include "api/diameter/codec/reader.hpp"

#include <fmt/core.h>
#include <simdjson.h>

#include "api/diameter/codec/writer.hpp"
#include "auc/identity/imsi.hpp"

namespace quintet::diameter {
namespace {

using wire::number_in;

constexpr unsigned max_depth = 8;
constexpr std::size_t max_identity_bytes = 255;

// Decodes only an AVP's header, all of which must be in `bytes`.
[[gnu::always_inline]] inline Item decode_head(std::string_view bytes) {
  const bool has_vendor = (bytes[4] & 0x80) != 0;
  return {.code = number_in({bytes.data(), 4}),
          .vendor = has_vendor ? number_in({&bytes[8], 4}) : ietf,
          .is_mandatory = (bytes[4] & 0x40) != 0};
}

// Decodes a header that may be truncated. It is then padded with zeros (RFC 6733 7.1.5).
Item head_of(std::string_view bytes) {
  std::array<char, 12> padded{};
  bytes.copy(padded.data(), padded.size());
  return decode_head({padded.data(), padded.size()});
}

// Removes the first AVP from `rest` and returns it. Returns nullopt at the end of the input, or if
// the AVP's length is wrong. Every search for an AVP loops over this, and once it is inlined the
// search builds an Item only for the AVP that matches.
[[gnu::always_inline]] inline std::optional<Item> take(std::string_view& rest) {
  if (rest.size() < 8) {
    return std::nullopt;
  }
  const std::size_t header_size = (rest[4] & 0x80) != 0 ? 12 : 8;
  const std::size_t length = number_in({&rest[5], 3});
  if (length < header_size || length > rest.size()) {
    return std::nullopt;
  }
  Item item = decode_head(rest);
  item.whole = rest.substr(0, length);
  item.data = item.whole.substr(header_size);
  rest.remove_prefix(std::min(rest.size(), length + -length % 4));
  return item;
}

// Encodes `avp` with zeros of the minimum size as its value. Failed-AVP holds this in place of an
// AVP that is missing or cannot be sent back (RFC 6733 7.5).
std::string placeholder_for(const Avp& avp) {
  std::string encoded;
  // Wireshark decodes every User-Name on S6a as an IMSI, so that AVP is filled with the digit 0.
  const bool is_user = avp.code == avp::user_name.code && avp.vendor == ietf;
  Writer(encoded).text(
      avp, is_user ? std::string(auc::Imsi::max_digits, '0') : std::string(avp.min_size, '\0'));
  return encoded;
}

bool is_group(const Item& item, std::span<const Avp> groups) {
  return std::ranges::any_of(groups, [&](const Avp& avp) { return item.is(avp); });
}

std::string placeholder_for(const Item& item, std::span<const Avp> groups) {
  return placeholder_for(Avp{"", item.code, item.vendor,
                             is_group(item, groups) ? avp::group : avp::number, item.is_mandatory});
}

// Each 3GPP release adds AVPs to Cx and S6a that have the M bit, but that an HSS can ignore. So a
// mandatory AVP is refused only if it is outside the ranges that IANA and TS 29.230 have assigned.
bool is_in_assigned_range(const Item& item) {
  return (item.vendor == ietf && item.code < 1000) || (item.vendor == tgpp && item.code < 5000);
}

}  // namespace

void Reader::fail(Status status, std::string message, std::string_view failed_avp) const {
  if (!*fault_) {
    *fault_ = {status, std::move(message), std::string(failed_avp)};
  }
}

void Reader::check(std::span<const Avp> groups, unsigned depth) const {
  std::string_view rest = avps_;
  while (const std::optional<Item> item = take(rest)) {
    if (item->is_mandatory && !is_in_assigned_range(*item)) {
      fail(status::avp_unsupported,
           fmt::format("AVP {} of vendor {} is mandatory and unknown", item->code, item->vendor),
           item->whole);
    } else if (is_group(*item, groups) && depth == max_depth) {
      fail(status::invalid_avp_value, fmt::format("AVPs are nested more than {} deep", max_depth),
           placeholder_for(*item, groups));
    } else if (is_group(*item, groups)) {
      inside(*item).check(groups, depth + 1);
    }
  }
  if (!rest.empty()) {
    fail(status::invalid_avp_length, fmt::format("AVP {} has a wrong length", head_of(rest).code),
         placeholder_for(head_of(rest), groups));
  }
}

void Reader::require(std::initializer_list<Avp> avps) const {
  for (const Avp& avp : avps) {
    if (!has(avp)) {
      fail(status::missing_avp, fmt::format("{} is missing", avp.name), placeholder_for(avp));
    }
  }
}

std::vector<Item> Reader::all(const Avp& avp) const {
  std::vector<Item> items;
  std::string_view rest = avps_;
  while (const std::optional<Item> item = take(rest)) {
    if (item->is(avp)) {
      items.push_back(*item);
    }
  }
  return items;
}

std::optional<Item> Reader::first(const Avp& avp) const {
  std::string_view rest = avps_;
  std::optional<Item> item = take(rest);
  while (item && !item->is(avp)) {
    item = take(rest);
  }
  return item;
}

std::optional<Item> Reader::only(const Avp& avp) const {
  const std::vector<Item> items = all(avp);
  if (items.size() > 1) {
    fail(status::avp_occurs_too_many_times, fmt::format("{} comes twice", avp.name),
         items[1].whole);
  }
  return items.empty() ? std::nullopt : std::optional(items.front());
}

std::optional<std::uint32_t> Reader::number(const Avp& avp) const {
  const std::optional<Item> item = only(avp);
  return item ? number(avp, *item) : std::nullopt;
}

std::optional<std::uint32_t> Reader::number(const Avp& avp, const Item& item) const {
  if (item.data.size() != avp::number) {
    fail(status::invalid_avp_length, fmt::format("{} must have 4 bytes", avp.name),
         placeholder_for(avp));
    return std::nullopt;
  }
  return number_in(item.data);
}

std::optional<std::string_view> Reader::octets(const Avp& avp) const {
  const std::optional<Item> item = only(avp);
  if (item && item->data.size() != avp.min_size) {
    reject(avp, fmt::format("must have {} bytes", avp.min_size));
    return std::nullopt;
  }
  return item ? std::optional(item->data) : std::nullopt;
}

std::string Reader::identity(const Avp& avp) const {
  const std::optional<Item> item = only(avp);
  return item ? identity(avp, *item) : "";
}

std::string Reader::identity(const Avp& avp, const Item& item) const {
  const std::string_view text = item.data;
  if (text.empty() || text.size() > max_identity_bytes || !simdjson::validate_utf8(text) ||
      std::ranges::any_of(text, auc::is_control)) {
    reject(avp, fmt::format("must be 1 to {} bytes of text", max_identity_bytes));
    return "";
  }
  return std::string(text);
}

std::optional<Reader> Reader::group(const Avp& avp) const {
  const std::optional<Item> item = only(avp);
  return item ? std::optional(inside(*item)) : std::nullopt;
}

void Reader::reject(const Avp& avp, std::string_view complaint) const {
  const std::optional<Item> item = first(avp);
  fail(status::invalid_avp_value, fmt::format("{} {}", avp.name, complaint),
       item ? item->whole : "");
}

std::uint32_t result_in(const Reader& avps) {
  const std::optional<Reader> experimental = avps.group(avp::experimental_result);
  return (experimental ? experimental->number(avp::experimental_result_code)
                       : avps.number(avp::result_code))
      .value_or(0);
}

}  // namespace quintet::diameter
