// Nudm_SDM, from which an AMF and an SMF get a subscriber's data (TS 29.503 5.2).
#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include "api/sbi/routes/common.hpp"
#include "api/sbi/routes/routes.hpp"
#include "api/sbi/routes/subscription_data.hpp"

namespace quintet::sbi {
namespace {

// The id of an AMF's subscription starts with this. No other subscription is stored.
constexpr std::string_view stored_id_prefix = "am-";

using Data = auc::Result<boost::json::value>;

// Parses a text that has been accepted as an object already. This parser refuses a few numbers that
// the other takes, and the result is then `otherwise`.
boost::json::object parse_again(std::string_view text, const boost::json::object& otherwise = {}) {
  boost::json::error_code error;
  const boost::json::value parsed = boost::json::parse(text, error);
  return parsed.is_object() ? parsed.get_object() : otherwise;
}

Data session_data(const Call& call, const auc::Profile& profile) {
  return snssai_in_query(call, "single-nssai").and_then([&](const auto& slice) -> Data {
    const std::string dnn = call.query("dnn").value_or("");
    if (dnn.size() > auc::max_text_bytes || !simdjson::validate_utf8(dnn)) {
      return auc::invalid_field("query dnn", "must be the name of an APN");
    }
    boost::json::array items = sm_data_of(profile.service, slice, dnn);
    if (items.empty()) {
      return auc::fail(no_such_dnn(slice.value_or(profile.service.slices().front()), dnn));
    }
    if (slice) {  // OAI compares an SD as text, so the slice goes back exactly as it came.
      items.front().at("singleNssai") = parse_again(*call.query("single-nssai"), to_json(*slice));
    }
    return items;
  });
}

struct DataSet {
  std::string_view in_path;
  std::string_view in_query;
  std::string_view member;
  Data (*of)(const Call&, const auc::Profile&);
};

constexpr std::array data_sets{
    DataSet{"nssai", "", "",
            [](const Call& /*call*/, const auc::Profile& profile) -> Data {
              return nssai_of(profile.service);
            }},
    DataSet{"am-data", "AM", "amData",
            [](const Call& /*call*/, const auc::Profile& profile) -> Data {
              return am_data_of(profile);
            }},
    DataSet{"smf-select-data", "SMF_SEL", "smfSelData",
            [](const Call& /*call*/, const auc::Profile& profile) -> Data {
              return smf_selection_data_of(profile.service);
            }},
    // We keep no sessions, so this is always empty.
    DataSet{"ue-context-in-smf-data", "UEC_SMF", "uecSmfData",
            [](const Call& /*call*/, const auc::Profile& /*profile*/) -> Data {
              return boost::json::object();
            }},
    DataSet{"sm-data", "SM", "smData", session_data}};

void reply_with_data(Call& call, const Data& data) {
  if (data) {
    call.reply_json(200, *data);
  } else {
    call.fail(data.error());
  }
}

}  // namespace

auc::Result<> get_data_set(Call& call, ObjectReader& body) {
  const auto* const set = std::ranges::find(data_sets, call.parameters[1], &DataSet::in_path);
  if (set == data_sets.end()) {
    return fail(auc::Code::not_found, "no subscriber has the data {}",
                auc::quote(call.parameters[1]));
  }
  return with_subscriber(call, supi_in_path(call, body),
                         [set](Call& call, const auc::Subscriber& subscriber) {
                           reply_with_data(call, set->of(call, subscriber.profile));
                         });
}

// The answer leaves out the data sets that we do not have.
auc::Result<> get_data_sets(Call& call, ObjectReader& body) {
  const std::optional<std::string> names = call.query("dataset-names");
  if (!names) {
    return auc::fail({.code = auc::Code::invalid_request,
                      .detail = "the query must have dataset-names, such as AM,SMF_SEL",
                      .cause = auc::Cause::missing_field,
                      .field = "query dataset-names"});
  }
  auto reply = [wanted = auc::split(*names, ',')](Call& call, const auc::Subscriber& subscriber) {
    boost::json::object all;
    for (const DataSet& set : data_sets) {
      if (!set.in_query.empty() && std::ranges::count(wanted, set.in_query) > 0) {
        Data data = set.of(call, subscriber.profile);
        if (!data) {
          return call.fail(data.error());
        }
        all[set.member] = std::move(*data);
      }
    }
    call.reply_json(200, all);
  };
  return with_subscriber(call, supi_in_path(call, body), std::move(reply));
}

// Open5GS takes the id from Location, and free5GC from the body.
auc::Result<> subscribe(Call& call, ObjectReader& body) {
  const auto reply = [](Call& call, const std::string& id) {
    boost::json::object echo = parse_again(call.exchange.request().body);
    echo["subscriptionId"] = id;
    call.reply_created(id, serialize(echo));
  };
  const std::string function(body.text("nfInstanceId").value_or(""));
  // free5GC's AMF gives no callback.
  const std::string callback = read_callback(body, "callbackReference");
  return with_subscriber(
      call, supi_in_path(call, body), [=](Call& call, const auc::Subscriber& subscriber) {
        if (callback.empty() || !subscriber.registrations.is_at(auc::Node::amf, function)) {
          return reply(call, new_id());
        }
        const std::string id = std::string(stored_id_prefix) + new_id();
        call.services.hss.subscribe_to_data(call.requester(), subscriber.imsi, function, id,
                                            callback,
                                            auc::then(call, [=](Call& call) { reply(call, id); }));
      });
}

auc::Result<> unsubscribe(Call& call, ObjectReader& body) {
  const auc::Result<auc::Imsi> imsi = parse_supi(call.parameters[0]);
  if (!imsi || !call.parameters[1].starts_with(stored_id_prefix)) {
    return release(call, body);
  }
  call.services.hss.unsubscribe_from_data(call.requester(), *imsi, std::string(call.parameters[1]),
                                          auc::then(call, [](Call& call) { call.reply(204); }));
  return {};
}

}  // namespace quintet::sbi
