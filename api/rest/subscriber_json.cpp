#include "api/rest/subscriber_json.hpp"

#include <boost/json/value.hpp>
#include <fmt/chrono.h>

#include "auc/hex.hpp"
#include "auc/ims_identity.hpp"
#include "storage/service_json.hpp"

namespace quintet::rest {
namespace {

namespace json = boost::json;

constexpr auto constants_fields = auc::name_list("r", "c");

std::optional<auc::Key> read_key(Fields& fields, std::string_view name) {
  const std::optional<std::string_view> digits = fields.text(name);
  if (!digits) {
    return std::nullopt;
  }
  const auc::Result<auc::Key> key = auc::Key::parse(*digits);
  if (!key) {
    fields.reject(name, key.error().detail);
    return std::nullopt;
  }
  return *key;
}

// Calls read(i, item) for each of a list that must have five.
void read_five(Fields& fields, std::string_view name, auto read) {
  const std::optional<simdjson::dom::array> items = fields.list(name);
  if (items && items->size() != 5) {
    fields.reject(name, "must have five items");
  } else if (items) {
    std::size_t i = 0;
    for (const Json item : *items) {
      read(i++, item);
    }
  }
}

std::optional<milenage::Constants> read_constants(Fields& subscriber) {
  std::optional<Fields> fields = subscriber.object("milenage", constants_fields);
  if (!fields) {
    return std::nullopt;
  }
  milenage::Constants constants;
  read_five(*fields, "r", [&](std::size_t i, Json item) {
    std::uint64_t bits = 0;
    if (item.get(bits) != simdjson::SUCCESS || bits > 127) {
      fields->reject("r", "must hold rotations in bits, from 0 to 127");
    }
    constants.r[i] = static_cast<std::uint8_t>(bits);
  });
  read_five(*fields, "c", [&](std::size_t i, Json item) {
    fields->hex(fmt::format("c[{}]", i), item, constants.c[i]);
  });
  return constants;
}

void read_nulls(const Fields& fields, auc::SubscriberFields& given) {
  const auto reset = [&](std::string_view name, auto& field, auto initial) {
    if (fields.is_null(name)) {
      field = initial;
    }
  };
  const auc::Credentials defaults;
  reset("algorithm", given.algorithm, defaults.algorithm);
  reset("milenage", given.constants, milenage::Constants());
  reset("amf", given.amf, defaults.amf);
  reset("ind_bits", given.ind_bits, defaults.scheme.ind_bits);
  reset("delta", given.delta, defaults.scheme.delta);
  reset("res_bytes", given.res_bytes, defaults.res_bytes);
  reset("keccak_iterations", given.keccak_iterations, defaults.keccak_iterations);
  reset("enabled", given.enabled, defaults.enabled);
  reset("name", given.name, "");
  reset("msisdn", given.msisdn, "");
  reset("iccid", given.iccid, "");
  reset("impi", given.impi, "");
  reset("impu", given.impu, std::vector<std::string>());
}

json::value text_or_null(const std::string& text) {
  return text.empty() ? json::value() : json::value(text);
}

json::object registrations_of(const auc::Whereabouts& whereabouts) {
  json::object nodes;
  for (const auc::Registration& each : whereabouts.registrations) {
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

auc::Result<auc::SubscriberFields> read_subscriber(Fields& fields) {
  auc::SubscriberFields given;
  given.algorithm = fields.choice<auc::Algorithm>("algorithm");
  given.k = read_key(fields, "k");
  given.op = read_key(fields, "op");
  given.opc = read_key(fields, "opc");
  given.constants = read_constants(fields);
  if (auc::Amf amf{}; fields.hex("amf", amf)) {
    given.amf = amf;
  }
  given.sqn = fields.number("sqn");
  given.ind_bits = fields.number("ind_bits");
  given.delta = fields.number("delta");
  given.res_bytes = fields.number("res_bytes");
  given.keccak_iterations = fields.number("keccak_iterations");
  given.enabled = fields.flag("enabled");
  given.name = fields.text("name");
  given.msisdn = fields.text("msisdn");
  given.iccid = fields.text("iccid");
  given.impi = fields.text("impi");
  given.impu = fields.texts("impu");
  read_service(fields, given);
  read_nulls(fields, given);
  return fields.result(std::move(given));
}

json::object to_json(const auc::Subscriber& subscriber) {
  const auc::Credentials& credentials = subscriber.credentials;
  const std::vector<std::string> impu = auc::impu_of(subscriber);
  json::object fields{{"imsi", subscriber.imsi.text()},
                      {"name", text_or_null(subscriber.profile.name)},
                      {"enabled", credentials.enabled},
                      {"algorithm", name_of(credentials.algorithm)},
                      {"amf", auc::to_hex(credentials.amf)},
                      {"sqn", subscriber.sqn},
                      {"ind_bits", credentials.scheme.ind_bits},
                      {"delta", credentials.scheme.delta},
                      {"res_bytes", credentials.res_bytes},
                      {"keccak_iterations", credentials.keccak_iterations},
                      {"msisdn", text_or_null(subscriber.profile.msisdn)},
                      {"iccid", text_or_null(subscriber.profile.iccid)},
                      {"impi", auc::impi_of(subscriber)},
                      {"impu", json::array(impu.begin(), impu.end())}};
  const json::object service = storage::to_json(subscriber.profile.service);
  fields.insert(service.begin(), service.end());
  fields["registrations"] = registrations_of(subscriber.whereabouts);
  fields["imei"] = text_or_null(subscriber.whereabouts.imei);
  return fields;
}

}  // namespace quintet::rest
