#include "api/rest/codec/vector_request.hpp"

#include "auc/base/text.hpp"

namespace quintet::rest {
namespace {

using auc::Result;
using auc::VectorRequest;
using auc::VectorType;

constexpr std::size_t max_network_name_bytes = 255;
constexpr auto plmn_fields = auc::name_list("mcc", "mnc");

// These three take an ObjectReader or a QueryReader. Only the types eps and 5g use the PLMN, but it
// is validated for every type.
void use_plmn(auto& fields, const Result<auc::Plmn>& plmn, VectorRequest& request) {
  if (!plmn) {
    fields.reject("plmn", plmn.error().detail);
  } else if (request.type == VectorType::eps) {
    request.network.assign(auc::text_of(plmn->sn_id()));
  } else if (request.type == VectorType::five_g) {
    request.network.assign(auc::text_of(plmn->serving_network_name()));
  }
}

void read_network_name(auto& fields, VectorRequest& request) {
  const auto name = fields.text("network_name");
  if (!name) {
    return;
  }
  if (name->empty() || name->size() > max_network_name_bytes) {
    fields.reject("network_name", fmt::format("must be 1 to {} bytes", max_network_name_bytes));
  } else if (request.type == VectorType::eap_aka_prime || request.type == VectorType::five_g) {
    if (!request.network.empty() && request.network.text() != *name) {
      fields.reject("network_name", "names another network than plmn; send only one of them");
    }
    request.network.assign(*name);
  }
}

void ask_for_network(auto& fields, VectorType type, std::string_view example_plmn) {
  if (type == VectorType::eap_aka_prime) {
    fields.reject("network_name", R"(is required for eap-aka-prime, such as "WLAN")");
  } else if (type == VectorType::eps || type == VectorType::five_g) {
    fields.reject("plmn", fmt::format("{}is required for {}, such as {}",
                                      type == VectorType::eps ? "" : "or network_name ",
                                      name_of(type), example_plmn));
  }
}

}  // namespace

Result<auc::Plmn> parse_plmn(std::string digits) {
  if (digits.find('-') == 3) {
    digits.erase(3, 1);
  }
  if (!auc::is_digits(digits, 5, 6)) {
    return auc::invalid("must be an MCC and an MNC, such as 001-01 or 00101");
  }
  return auc::Plmn::parse(digits.substr(0, 3), digits.substr(3));
}

auc::SyncFailure read_sync_failure(ObjectReader& fields) {
  auc::SyncFailure failure{};
  fields.require({"rand", "auts"});
  fields.hex("rand", failure.rand);
  fields.hex("auts", failure.auts);
  return failure;
}

// This runs for each item of a bulk request. In a unit as large as a module, GCC would otherwise
// stop inlining before it reaches the comparisons of the fields' names.
[[gnu::flatten]] void read_request(ObjectReader& fields, VectorRequest& request) {
  request.type = fields.choice<VectorType>("type").value_or(VectorType::umts);
  request.count = fields.count("count", auc::max_count);
  if (std::optional<ObjectReader> resync = fields.object("resync", resync_fields)) {
    request.resync = read_sync_failure(*resync);
  }
  if (std::optional<ObjectReader> parts = fields.object("plmn", plmn_fields)) {
    const std::string_view mcc = parts->text("mcc").value_or("");
    use_plmn(fields, auc::Plmn::parse(mcc, parts->text("mnc").value_or("")), request);
  }
  read_network_name(fields, request);
  if (request.network.empty()) {
    ask_for_network(fields, request.type, R"({"mcc": "001", "mnc": "01"})");
  }
}

Result<VectorRequest> read_request(ObjectReader& fields, auc::Imsi imsi) {
  VectorRequest request{imsi};
  read_request(fields, request);
  return fields.result(std::move(request));
}

Result<VectorRequest> read_request(const Query& query) {
  QueryReader fields(query);
  VectorRequest request{.type = fields.choice<VectorType>("type").value_or(VectorType::umts)};
  if (const std::optional<std::string> plmn = fields.text("plmn")) {
    use_plmn(fields, parse_plmn(*plmn), request);
  }
  read_network_name(fields, request);
  if (request.network.empty()) {
    ask_for_network(fields, request.type, "001-01");
  }
  return fields.result(std::move(request));
}

}  // namespace quintet::rest
