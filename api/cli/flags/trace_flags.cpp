#include "api/cli/flags/trace_flags.hpp"

#include <boost/json/serialize.hpp>

#include "api/cli/flags/request_body.hpp"
#include "api/rest/codec/vector_request.hpp"
#include "auc/base/base64.hpp"
#include "auc/base/text.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;
namespace digest = auc::digest;

json::object read_plmn(const Arguments& arguments) {
  const auc::Result<auc::Plmn> plmn = rest::parse_plmn(arguments.text("plmn"));
  if (!plmn) {
    arguments.reject("plmn", plmn.error().detail);
  }
  return {{"mcc", plmn->mcc()}, {"mnc", plmn->mnc()}};
}

}  // namespace

std::vector<Flag> type_flags() {
  return {{"type", "TYPE", "umts (unless set), gsm, eps, eap-aka-prime or 5g"},
          {"plmn", "MCC-MNC", "The serving network, for eps and 5g"},
          {"network-name", "NAME", "Its name, for eap-aka-prime and 5g"}};
}

json::object type_fields(const Arguments& arguments) {
  json::object fields;
  copy_texts(arguments, {"type", "network-name"}, fields);
  if (arguments.has("plmn")) {
    fields["plmn"] = read_plmn(arguments);
  }
  return fields;
}

auc::VectorRequest read_type(const Arguments& arguments) {
  const std::optional<auc::VectorType> type =
      auc::from_name<auc::VectorType>(arguments.text("type"));
  if (type == auc::VectorType::eps && !arguments.has("plmn")) {
    arguments.reject("plmn", "is required for eps, such as 001-01");
  }
  if (!arguments.has("type") && (arguments.has("plmn") || arguments.has("network-name"))) {
    arguments.reject("type", "is required with a network: eps, eap-aka-prime or 5g");
  }
  std::string text = serialize(type_fields(arguments));
  const auc::Result<auc::VectorRequest> request =
      rest::parse_json(text).and_then([](rest::Json json) {
        rest::ObjectReader fields(json, rest::request_fields);
        return rest::read_request(fields, {});
      });
  if (!request) {
    throw UsageError("{}", request.error().detail);
  }
  return *request;
}

std::string header_value(const Arguments& arguments, const std::string& flag) {
  std::string header = arguments.text(flag);
  if (const std::size_t colon = header.find(':'); colon < header.find('=')) {
    header.erase(0, colon + 1);
  }
  return header;
}

Challenge read_challenge(const Arguments& arguments, const std::string& flag, bool takes_plain) {
  const auto all = digest::parse_challenges(header_value(arguments, flag));
  if (!all) {
    arguments.reject(flag, "is malformed: " + all.error().detail);
  }
  for (const digest::Parameters& parameters : *all) {
    std::optional<digest::Algorithm> algorithm = digest::Algorithm::parse(parameters["algorithm"]);
    if (takes_plain && algorithm && algorithm->is_plain()) {
      algorithm->family = digest::Family::aka_v1;
    }
    if (!algorithm || algorithm->is_plain()) {
      continue;
    }
    const bool has_autn = algorithm->family != digest::Family::gsm;
    const std::string nonce = auc::parse_base64(parameters["nonce"]).value_or("");
    if (nonce.size() < (has_autn ? 32 : 16)) {
      arguments.reject(
          flag, fmt::format("has no nonce of RAND{} in base64", has_autn ? " and AUTN" : ""));
    }
    return {parameters, *algorithm, auc::first_bytes<16>(nonce),
            has_autn ? std::optional(auc::first_bytes<16>(nonce.substr(16))) : std::nullopt};
  }
  arguments.reject(flag, "names no algorithm of AKAv1, AKAv2 or 2GAKA, such as AKAv1-MD5");
}

}  // namespace quintet::cli
