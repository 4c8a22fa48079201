#include "api/sbi/routes/common.hpp"

#include "api/http_client/client.hpp"
#include "api/sbi/routes/routes.hpp"
#include "auc/base/hex.hpp"
#include "auc/crypto/random.hpp"
#include "storage/json/service_json.hpp"

namespace quintet::sbi {
namespace {

// A core that is written in Go or in C++ may send an empty text for no SD.
auc::Snssai snssai_in(ObjectReader& parts) {
  parts.require({"sst"});
  return parts.text("sd") == "" ? auc::Snssai{parts.number("sst").value_or(0)}
                                : storage::read_snssai(parts);
}

}  // namespace

auc::Result<auc::Imsi> parse_supi(std::string_view text, std::string_view field) {
  constexpr std::string_view prefix = "imsi-";
  if (const auto imsi =
          auc::Imsi::parse(text.substr(text.starts_with(prefix) ? prefix.size() : 0))) {
    return *imsi;
  }
  if (text.starts_with("nai-") || text.starts_with("gci-") || text.starts_with("gli-")) {
    return fail(auc::Code::unknown_subscriber, "every subscriber's SUPI is an IMSI");
  }
  return auc::invalid_field(field, "must be imsi- and 6 to 15 digits");
}

auc::Result<auc::Imsi> supi_in_path(const Call& call, const ObjectReader& body) {
  return body.error() ? auc::fail(*body.error()) : parse_supi(call.parameters[0]);
}

// What is stored must be short, and is shown in the log and the console.
std::string read_word(ObjectReader& body, std::string_view name, std::size_t most) {
  const std::string_view text = body.text(name).value_or("");
  if (text.size() > most ||
      !std::ranges::all_of(text, [](char c) { return c > ' ' && c <= '~'; })) {
    body.reject(name, fmt::format("must be at most {} characters, with no space", most));
  }
  return std::string(text);
}

// Older versions of free5GC send an empty one, and are then told nothing.
std::string read_callback(ObjectReader& body, std::string_view name) {
  std::string uri = read_word(body, name, 512);
  try {
    if (!uri.empty()) {
      http::locate(uri);
    }
  } catch (const std::invalid_argument&) {
    body.reject(name, "must be an http or https URI");
  }
  return uri;
}

std::string new_id() {
  return auc::to_hex(auc::random_value<Bytes<8>>());
}

auc::Imsi imsi_in_id(std::string_view id) {
  return parse_supi(id.substr(0, id.find('.'))).value_or(auc::Imsi::placeholder(0));
}

std::optional<auc::Plmn> read_plmn(ObjectReader& fields, std::string_view name) {
  std::optional<ObjectReader> parts = fields.object(name, ObjectReader::any_fields);
  if (!parts) {
    return std::nullopt;
  }
  const std::string_view mcc = parts->text("mcc").value_or("");
  const auc::Result<auc::Plmn> plmn = auc::Plmn::parse(mcc, parts->text("mnc").value_or(""));
  if (!plmn) {
    fields.reject(name, plmn.error().detail);
    return std::nullopt;
  }
  return *plmn;
}

std::optional<auc::Snssai> read_snssai(ObjectReader& fields, std::string_view name) {
  std::optional<ObjectReader> parts = fields.object(name, ObjectReader::any_fields);
  return parts ? std::optional(snssai_in(*parts)) : std::nullopt;
}

auc::Result<std::optional<auc::Snssai>> snssai_in_query(const Call& call, std::string_view name) {
  std::optional<std::string> text = call.query(name);
  if (!text) {
    return std::nullopt;
  }
  return rest::parse_json(*text)
      .and_then([](rest::Json json) {
        ObjectReader parts(json, ObjectReader::any_fields);
        return parts.result(std::optional(snssai_in(parts)));
      })
      .map_error([&](const auc::Error& /*in_other_words*/) {
        return auc::field_error(auc::Code::invalid_request, fmt::format("query {}", name),
                                R"(must be JSON such as {"sst":1,"sd":"000001"})");
      });
}

boost::json::object to_json(const auc::Snssai& slice) {
  boost::json::object fields{{"sst", slice.sst}};
  if (slice.sd) {
    fields["sd"] = auc::to_hex(*slice.sd);
  }
  return fields;
}

// The number is whole, because free5GC cuts off a fraction.
std::string bit_rate_text(std::uint64_t bits) {
  constexpr auto units = auc::name_list("bps", "Kbps", "Mbps", "Gbps", "Tbps");
  std::size_t unit = 0;
  for (; unit + 1 < units.size() && bits % 1000 == 0; ++unit) {
    bits /= 1000;
  }
  return fmt::format("{} {}", bits, units.at(unit));
}

boost::json::object to_json(const auc::Ambr& ambr) {
  return {{"uplink", bit_rate_text(ambr.uplink)}, {"downlink", bit_rate_text(ambr.downlink)}};
}

auc::Error no_such_dnn(const auc::Snssai& slice, std::string_view dnn) {
  return {auc::Code::not_found,
          fmt::format("the subscriber has no APN {}in slice {}",
                      dnn.empty() ? "" : auc::quote(dnn) + ' ', slice.text())};
}

auc::Result<> release(Call& call, ObjectReader& /*body*/) {
  call.services.hss.acknowledge(call.requester(), imsi_in_id(call.parameters[0]),
                                auc::then(call, [](Call& call) { call.reply(204); }));
  return {};
}

}  // namespace quintet::sbi
