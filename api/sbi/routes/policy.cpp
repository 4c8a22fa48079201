// The policy that a core needs before it attaches a phone (TS 29.507 and TS 29.512). Each answer
// comes from the subscriber's profile, and nothing is kept.
#include <boost/json/serialize.hpp>

#include "api/sbi/routes/common.hpp"
#include "api/sbi/routes/routes.hpp"

namespace quintet::sbi {
namespace {

namespace json = boost::json;

auc::Result<auc::Imsi> supi_in_body(ObjectReader& body) {
  return body.result(body.text("supi").value_or("")).and_then([](std::string_view supi) {
    return parse_supi(supi, "supi");
  });
}

json::object pcc_rule_of(const auc::PccRule& rule, const std::string& id, std::size_t precedence) {
  constexpr auto directions = auc::name_list("DOWNLINK", "UPLINK", "BIDIRECTIONAL");
  json::array flows;
  for (const auc::Flow& flow : rule.flows) {
    flows.push_back(
        json::object{{"flowDescription", flow.description},
                     {"flowDirection", directions.at(static_cast<std::size_t>(flow.direction))}});
  }
  return {{"pccRuleId", id},
          {"precedence", precedence},
          {"flowInfos", flows},
          {"refQosData", json::array(1, json::value(id))}};
}

json::object qos_data_of(const auc::PccRule& rule, const std::string& id) {
  json::object data = qos_of(rule);
  data["qosId"] = id;
  for (const auto& [rate, name] : {std::pair{rule.mbr, "maxbr"}, {rule.gbr, "gbr"}}) {
    if (rate) {
      data[fmt::format("{}Ul", name)] = bit_rate_text(rate->uplink);
      data[fmt::format("{}Dl", name)] = bit_rate_text(rate->downlink);
    }
  }
  return data;
}

// Open5GS would do without the session rule, but free5GC needs it.
json::object decision_for(const auc::Apn& apn) {
  json::object decision;
  decision["sessRules"].emplace_object()["1"] = json::object{
      {"sessRuleId", "1"}, {"authSessAmbr", to_json(apn.ambr)}, {"authDefQos", qos_of(apn)}};
  json::object rules;
  json::object qos;
  for (const auc::PccRule& rule : apn.pcc_rules) {
    if (const std::size_t number = rules.size() + 1; !rule.flows.empty()) {
      const std::string id = fmt::format("rule-{}", number);
      rules[id] = pcc_rule_of(rule, id, number);
      qos[id] = qos_data_of(rule, id);
    }
  }
  if (!rules.empty()) {
    decision["pccRules"] = std::move(rules);
    decision["qosDecs"] = std::move(qos);
  }
  return decision;
}

}  // namespace

// With no feature agreed, the AMF keeps to the subscribed data.
auc::Result<> create_am_policy(Call& call, ObjectReader& body) {
  return with_subscriber(call, supi_in_body(body),
                         [](Call& call, const auc::Subscriber& subscriber) {
                           call.reply_created(subscriber.imsi.text(), R"({"suppFeat":"0"})");
                         });
}

auc::Result<> create_sm_policy(Call& call, ObjectReader& body) {
  auto reply = [session = body.number("pduSessionId").value_or(0),
                dnn = std::string(body.text("dnn").value_or("")),
                slice = read_snssai(body, "sliceInfo").value_or(auc::Snssai())](
                   Call& call, const auc::Subscriber& subscriber) {
    const auc::Apn* const apn = subscriber.profile.service.find_apn(slice, dnn);
    if (apn == nullptr) {
      return call.fail(no_such_dnn(slice, dnn));
    }
    call.reply_created(fmt::format("{}.{}", subscriber.imsi.text(), session),
                       serialize(decision_for(*apn)));
  };
  return with_subscriber(call, supi_in_body(body), std::move(reply));
}

// An empty answer says that nothing changes.
auc::Result<> update_policy(Call& call, ObjectReader& /*body*/) {
  call.services.hss.acknowledge(
      call.requester(), imsi_in_id(call.parameters[0]),
      auc::then(call, [](Call& call) { call.reply_json(200, json::object()); }));
  return {};
}

// Open5GS's PCF asks a UDR for this before each session, and then uses its own configuration
// (TS 29.519 5.2.5).
auc::Result<> get_policy_data(Call& call, ObjectReader& body) {
  return with_subscriber(
      call, supi_in_path(call, body), [](Call& call, const auc::Subscriber& subscriber) {
        const auto asked = snssai_in_query(call, "snssai");
        if (!asked) {
          return call.fail(asked.error());
        }
        json::value data(json::object_kind);
        json::object& slices = data.get_object()["smPolicySnssaiData"].emplace_object();
        for (const auc::Snssai& slice : subscriber.profile.service.slices()) {
          if (asked->value_or(slice) == slice) {
            slices[slice.text()].emplace_object()["snssai"] = to_json(slice);
          }
        }
        if (slices.empty()) {
          return call.fail(no_such_dnn(**asked, ""));
        }
        call.reply_json(200, data);
      });
}

}  // namespace quintet::sbi
