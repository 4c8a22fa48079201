#include "api/rest/codec/vector_request.hpp"

#include "auc/base/text.hpp"
#include "auc/identity/plmn.hpp"

namespace quintet::rest {
namespace {

using auc::Result;
using auc::VectorRequest;
using auc::VectorType;

constexpr std::size_t max_network_name_bytes = 255;
constexpr auto plmn_fields = auc::name_list("mcc", "mnc");

// Only the types eps and 5g use the PLMN, but it is validated for every type.
void read_plmn(ObjectReader& fields, VectorRequest& request) {
  std::optional<ObjectReader> parts = fields.object("plmn", plmn_fields);
  if (!parts) {
    return;
  }
  const std::string_view mcc = parts->text("mcc").value_or("");
  const Result<auc::Plmn> plmn = auc::Plmn::parse(mcc, parts->text("mnc").value_or(""));
  if (!plmn) {
    fields.reject("plmn", plmn.error().detail);
  } else if (request.type == VectorType::eps) {
    request.network.assign(auc::text_of(plmn->sn_id()));
  } else if (request.type == VectorType::five_g) {
    request.network.assign(auc::text_of(plmn->serving_network_name()));
  }
}

void read_network_name(ObjectReader& fields, VectorRequest& request) {
  const std::optional<std::string_view> name = fields.text("network_name");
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

void ask_for_network(ObjectReader& fields, VectorType type) {
  if (type == VectorType::eap_aka_prime) {
    fields.reject("network_name", R"(is required for eap-aka-prime, such as "WLAN")");
  } else if (type == VectorType::eps || type == VectorType::five_g) {
    fields.reject("plmn",
                  fmt::format(R"({}is required for {}, such as {{"mcc": "001", "mnc": "01"}})",
                              type == VectorType::eps ? "" : "or network_name ", name_of(type)));
  }
}

}  // namespace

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
  read_plmn(fields, request);
  read_network_name(fields, request);
  if (request.network.empty()) {
    ask_for_network(fields, request.type);
  }
}

Result<VectorRequest> read_request(ObjectReader& fields, auc::Imsi imsi) {
  VectorRequest request{imsi};
  read_request(fields, request);
  return fields.result(std::move(request));
}

}  // namespace quintet::rest
