#include "api/rest/vector_request.hpp"

#include "auc/plmn.hpp"
#include "auc/text.hpp"

namespace quintet::rest {
namespace {

using auc::Result;
using auc::VectorRequest;
using auc::VectorType;

constexpr std::size_t max_network_name_bytes = 255;
constexpr auto plmn_fields = auc::name_list("mcc", "mnc");

std::optional<auc::Plmn> read_plmn(Fields& fields) {
  std::optional<Fields> parts = fields.object("plmn", plmn_fields);
  if (!parts) {
    return std::nullopt;
  }
  const std::string_view mcc = parts->text("mcc").value_or("");
  const Result<auc::Plmn> plmn = auc::Plmn::parse(mcc, parts->text("mnc").value_or(""));
  if (!plmn) {
    fields.reject("plmn", plmn.error().detail);
    return std::nullopt;
  }
  return *plmn;
}

std::string read_network(Fields& fields, VectorType type) {
  const std::optional<auc::Plmn> plmn = read_plmn(fields);
  const std::optional<std::string_view> name = fields.text("network_name");
  if (name && (name->empty() || name->size() > max_network_name_bytes)) {
    fields.reject("network_name", fmt::format("must be 1 to {} bytes", max_network_name_bytes));
  }
  if (type == VectorType::umts || type == VectorType::gsm) {
    return {};
  }
  if (type == VectorType::eps && plmn) {
    return std::string(auc::text_of(plmn->sn_id()));
  }
  if (type == VectorType::five_g && plmn) {
    std::string derived = plmn->serving_network_name();
    if (name.value_or(derived) != derived) {
      fields.reject("network_name", "names another network than plmn; send only one of them");
    }
    return derived;
  }
  if (type != VectorType::eps && name) {
    return std::string(*name);
  }
  if (type == VectorType::eap_aka_prime) {
    fields.reject("network_name", R"(is required for eap-aka-prime, such as "WLAN")");
  } else {
    fields.reject("plmn",
                  fmt::format(R"({}is required for {}, such as {{"mcc": "001", "mnc": "01"}})",
                              type == VectorType::eps ? "" : "or network_name ", name_of(type)));
  }
  return {};
}

}  // namespace

auc::SyncFailure read_sync_failure(Fields& fields) {
  auc::SyncFailure failure{};
  fields.require({"rand", "auts"});
  fields.hex("rand", failure.rand);
  fields.hex("auts", failure.auts);
  return failure;
}

Result<VectorRequest> read_request(Fields& fields, auc::Imsi imsi) {
  VectorRequest request{imsi, fields.choice<VectorType>("type").value_or(VectorType::umts)};
  request.count = fields.count("count", auc::max_count);
  if (std::optional<Fields> resync = fields.object("resync", resync_fields)) {
    request.resync = read_sync_failure(*resync);
  }
  request.network = read_network(fields, request.type);
  return fields.result(std::move(request));
}

}  // namespace quintet::rest
