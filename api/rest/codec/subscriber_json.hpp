#pragma once

#include <boost/json/object.hpp>

#include "api/rest/codec/json_body.hpp"
#include "auc/subscriber/fields.hpp"

namespace quintet::rest {

/// The field names that a subscriber may have in a request's body.
inline constexpr auto subscriber_fields = [] {
  std::array<std::string_view, auc::field_table.size() + 6> names{"imsi"};
  auto* const end = std::ranges::transform(auc::field_table, &names[1], &auc::FieldSpec::name).out;
  std::ranges::copy(
      auc::name_list("registrations", "imei", "warnings", "overrides", "has_password"), end);
  return names;
}();
static_assert(subscriber_fields.size() <= 64, "ObjectReader keeps a bit for each name");

/// Reads every field except the IMSI. A null resets a field to its default, but the keys and the
/// SQN have no default. What is only shown is ignored, so that a client can send back a
/// subscriber that it has fetched. It is refused where it can only be meant as a change.
auc::Result<auc::SubscriberFields> read_subscriber(ObjectReader& fields);

/// The result never includes the keys or the algorithm's constants.
boost::json::object to_json(const auc::Subscriber& subscriber);

/// Returns the entity tag of a subscriber's settings, with its quotes (RFC 9110 8.8.3). It leaves
/// out what vectors and registrations change, and tells nothing of the keys but that they have
/// changed.
std::string etag_of(const auc::Subscriber& subscriber);

/// Evaluates the value of an If-Match header. `current` is null if the subscriber does not exist.
auc::Result<> check_if_match(std::string_view header, const auc::Subscriber* current);

}  // namespace quintet::rest
