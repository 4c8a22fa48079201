// A subscriber's fields in JSON, as REST and subscriber files both have them.
#pragma once

#include <boost/json/object.hpp>

#include "auc/subscriber/fields.hpp"
#include "storage/json/object_reader.hpp"

namespace quintet::storage {

/// Whether a field of this type is so nested that a cell of a CSV file holds it as JSON.
template <class T>
constexpr bool is_nested_json =
    std::is_same_v<T, auc::Ambr> || std::is_same_v<T, std::vector<auc::Apn>> ||
    std::is_same_v<T, std::vector<auc::Ifc>>;

/// Reads every field of the table that `reader` has. A null sets a field to its default, if it has
/// one. An error is left in `reader`.
void read_subscriber_fields(ObjectReader& reader, auc::SubscriberFields& given);

/// One field's stored value. An empty text is null.
boost::json::value stored_value(const auc::FieldSpec& field, const auc::Subscriber& subscriber);
/// The same, but with the derived value of a field that is not set.
boost::json::value shown_value(const auc::FieldSpec& field, const auc::Subscriber& subscriber);

}  // namespace quintet::storage
