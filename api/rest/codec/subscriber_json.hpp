#pragma once

#include <boost/json/object.hpp>

#include "api/rest/codec/json_body.hpp"
#include "auc/subscriber/fields.hpp"

namespace quintet::rest {

/// The names that a subscriber may have in a request's body.
inline constexpr auto subscriber_fields = [] {
  std::array<std::string_view, auc::field_table.size() + 3> names{"imsi"};
  auto* const end = std::ranges::transform(auc::field_table, &names[1], &auc::FieldSpec::name).out;
  std::ranges::copy(auc::name_list("registrations", "imei"), end);
  return names;
}();
static_assert(subscriber_fields.size() <= 64, "ObjectReader keeps a bit for each name");

/// All but the IMSI. A null sets a field to its default; the keys and the counter have none.
/// `registrations` and `imei` are passed over, so that what was shown can be sent back.
auc::Result<auc::SubscriberFields> read_subscriber(ObjectReader& fields);

/// As RFC 3339 has it, in UTC.
std::string time_text(std::int64_t unix_time);

/// Never the keys or the constants.
boost::json::object to_json(const auc::Subscriber& subscriber);

}  // namespace quintet::rest
