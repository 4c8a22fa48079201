#include "api/rest/codec/subscriber_json.hpp"

#include <boost/json/value.hpp>

#include "auc/base/time_text.hpp"
#include "auc/crypto/sha256.hpp"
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
                                 {"since", auc::time_text(each.since)}};
    if (!each.guami.empty()) {
      nodes[name_of(each.node)].get_object()["guami"] = each.guami;
    }
  }
  return nodes;
}

}  // namespace

auc::Result<auc::SubscriberFields> read_subscriber(ObjectReader& fields) {
  auc::SubscriberFields given;
  storage::read_subscriber_fields(fields, given);
  const bool sets_any = std::ranges::any_of(auc::field_table, [&](const auc::FieldSpec& field) {
    return fields.has(field.name) || fields.is_null(field.name);
  });
  for (const std::string_view name : {"registrations", "imei"}) {
    if ((fields.is_null(name) && name == "registrations") || fields.has_null_member(name) ||
        (!sets_any && (fields.has(name) || fields.is_null(name)))) {
      fields.reject(name,
                    "is only shown, and cannot be set; detaching or disabling a subscriber ends "
                    "its registrations");
    }
  }
  for (const std::string_view name : {"overrides", "has_password"}) {
    if (!sets_any && fields.has(name)) {
      fields.reject(name,
                    "is only shown; to drop a password or an override, set that field to null");
    }
  }
  given.is_sent_back = fields.has("registrations");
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
  json::array& overrides = fields["overrides"].emplace_array();
  auc::for_each_field([&](const auc::FieldSpec& field, const auto& accessor) {
    if (accessor.is_own && accessor.is_own(subscriber)) {
      overrides.emplace_back(field.name);
    }
  });
  fields["has_password"] = subscriber.has_password;
  const std::string& imei = subscriber.registrations.imei;
  fields["registrations"] = registrations_of(subscriber.registrations);
  fields["imei"] = imei.empty() ? json::value() : json::value(imei);
  return fields;
}

std::string etag_of(const auc::Subscriber& subscriber) {
  json::object settings = to_json(subscriber);
  for (const char* name : {"sqn", "registrations", "imei"}) {
    settings[name] = nullptr;
  }
  settings["key_changes"] = subscriber.key_changes;
  const Bytes<32> hash = auc::Sha256().update(auc::bytes_of(serialize(settings))).finish();
  return fmt::format("\"{}\"", auc::to_hex(slice<0, 10>(hash)));
}

auc::Result<> check_if_match(std::string_view header, const auc::Subscriber* current) {
  if (current == nullptr) {
    return fail(auc::Code::precondition_failed,
                "If-Match was given, but there is no such subscriber");
  }
  const std::string etag = etag_of(*current);
  // A proxy that compresses an answer marks its tag as weak, although it stands for the same.
  const auto matches = [&](const std::string& tag) {
    return tag == "*" || tag == etag || tag == "W/" + etag;
  };
  if (std::ranges::none_of(auc::split(header, ','), matches)) {
    return fail(auc::Code::precondition_failed,
                "the subscriber has been changed since the ETag in If-Match; fetch it again");
  }
  return {};
}

}  // namespace quintet::rest
