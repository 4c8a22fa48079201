// Converts a subscriber's fields to and from the JSON that REST and subscriber files share.
#pragma once

#include <boost/json/object.hpp>

#include "auc/subscriber/fields.hpp"
#include "storage/json/object_reader.hpp"

namespace quintet::storage {

/// True for the field types that are structured, which a CSV cell therefore holds as JSON.
template <class T>
constexpr bool is_nested_json =
    std::is_same_v<T, auc::Ambr> || std::is_same_v<T, std::vector<auc::Apn>> ||
    std::is_same_v<T, std::vector<auc::Ifc>>;

/// Whether the field of this name has such a type.
bool is_nested_field(std::string_view name);

/// Reads each field of `auc::field_table` that is present in `reader`. A null resets a field to its
/// default, if it has one. Errors are recorded in `reader`.
void read_subscriber_fields(ObjectReader& reader, auc::SubscriberFields& given);

/// Returns the value of a field as it is stored. An empty string becomes null.
boost::json::value stored_value(const auc::FieldSpec& field, const auc::Subscriber& subscriber);
/// Like `stored_value`, but returns the derived value for a field that is not set.
boost::json::value shown_value(const auc::FieldSpec& field, const auc::Subscriber& subscriber);

}  // namespace quintet::storage
