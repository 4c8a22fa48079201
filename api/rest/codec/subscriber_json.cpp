#include "api/rest/codec/subscriber_json.hpp"

#include <boost/json/value.hpp>
#include <fmt/chrono.h>

#include "storage/json/field_json.hpp"

namespace quintet::rest {
namespace {

namespace json = boost::json;

json::object registrations_of(const auc::Registrations& registrations) {
  json::object nodes;
  for (const auc::Registration& each : registrations.entries) {
    nodes[name_of(each.node)] = {{"name", each.name},
                                 {"peer", each.peer},
                                 {"registered", each.is_registered},
                                 {"since", time_text(each.since)}};
  }
  return nodes;
}

}  // namespace

std::string time_text(std::int64_t unix_time) {
  return fmt::format("{:%FT%TZ}", fmt::gmtime(unix_time));
}

auc::Result<auc::SubscriberFields> read_subscriber(ObjectReader& fields) {
  auc::SubscriberFields given;
  storage::read_subscriber_fields(fields, given);
  return fields.result(std::move(given));
}

json::object to_json(const auc::Subscriber& subscriber) {
  // The command line prints the fields in this order. Placeholders put `name` and `enabled` first.
  json::object fields{{"imsi", subscriber.imsi.text()}, {"name", nullptr}, {"enabled", nullptr}};
  for (const auc::FieldSpec& field : auc::field_table) {
    if (field.exposure == auc::FieldSpec::Exposure::shown) {
      fields[field.name] = storage::shown_value(field, subscriber);
    }
  }
  const std::string& imei = subscriber.registrations.imei;
  fields["registrations"] = registrations_of(subscriber.registrations);
  fields["imei"] = imei.empty() ? json::value() : json::value(imei);
  return fields;
}

}  // namespace quintet::rest
