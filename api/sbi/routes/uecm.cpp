// Nudm_UECM, with which an AMF and an SMF say that they serve a subscriber (TS 29.503 5.3).
#include "api/sbi/routes/common.hpp"
#include "api/sbi/routes/routes.hpp"
#include "auc/identity/imei.hpp"

namespace quintet::sbi {
namespace {

std::string read_guami(ObjectReader& body) {
  std::optional<ObjectReader> guami = body.object("guami", ObjectReader::any_fields);
  guami->require({"plmnId", "amfId"});
  const std::optional<auc::Plmn> plmn = read_plmn(*guami, "plmnId");
  Bytes<3> amf_id{};
  guami->hex("amfId", amf_id);
  return plmn ? fmt::format("{}-{}-{}", plmn->mcc(), plmn->mnc(), auc::to_hex(amf_id)) : "";
}

// A PEI is imei- or imeisv- and the digits, or else something that is not a phone.
std::string read_imei(ObjectReader& body) {
  const std::string_view pei = body.text("pei").value_or("");
  return pei.starts_with("imei") ? auc::parse_imei(pei.substr(pei.find('-') + 1)) : "";
}

void reply_with_amf(Call& call, const auc::Subscriber& subscriber) {
  const auc::Registration* const amf = subscriber.registrations.at(auc::Node::amf);
  if (amf == nullptr) {
    return call.fail({.code = auc::Code::not_found,
                      .detail = "no AMF serves this subscriber",
                      .cause = auc::Cause::not_registered});
  }
  const std::vector<std::string> guami = auc::split(amf->guami, '-');
  const boost::json::object plmn{{"mcc", guami.at(0)}, {"mnc", guami.at(1)}};
  call.reply_json(200, {{"amfInstanceId", amf->name},
                        {"deregCallbackUri", amf->callback},
                        {"guami", boost::json::object{{"plmnId", plmn}, {"amfId", guami.at(2)}}},
                        {"ratType", amf->rat_type}});
}

}  // namespace

auc::Result<> register_amf(Call& call, ObjectReader& body) {
  auc::LocationUpdate update{.registration = {.node = auc::Node::amf,
                                              .interface = auc::Interface::nudm,
                                              .name = read_word(body, "amfInstanceId", 64),
                                              .peer = call.caller->client.name,
                                              .guami = read_guami(body),
                                              .rat_type = read_word(body, "ratType", 32),
                                              .callback = read_callback(body, "deregCallbackUri")},
                             .imei = read_imei(body),
                             .is_initial_attach = body.flag("initialRegistrationInd") == true};
  for (const auto& [access, name] : rat_types) {
    update.access = name == update.registration.rat_type ? access : update.access;
  }
  if (update.registration.name.empty()) {
    body.reject("amfInstanceId", "must not be empty");
  }
  return supi_in_path(call, body).map([&](auc::Imsi imsi) {
    const auto reply = [](Call& call, const auc::Subscriber& /*now*/) { call.reply_with_echo(""); };
    update.imsi = imsi;
    call.services.hss.update_location(call.requester(), std::move(update), auc::then(call, reply));
  });
}

auc::Result<> get_amf_registration(Call& call, ObjectReader& body) {
  return with_subscriber(call, supi_in_path(call, body), reply_with_amf);
}

// An AMF also purges a subscriber that has moved on or is removed, and must then get its 204.
auc::Result<> update_amf_registration(Call& call, ObjectReader& body) {
  const std::string guami = read_guami(body);
  const std::string imei = read_imei(body);
  const bool is_purge = body.flag("purgeFlag") == true;
  return supi_in_path(call, body).map([&](auc::Imsi imsi) {
    const auto reply = [owned = call.shared_from_this(), is_purge](const auto& result) {
      if (result || (is_purge && result.error().code == auc::Code::unknown_subscriber &&
                     result.error().cause != auc::Cause::rule)) {
        owned->reply(204);
      } else {
        owned->fail(result.error());
      }
    };
    if (is_purge) {
      call.services.hss.purge(call.requester(), imsi, {auc::Node::amf}, guami, reply);
    } else {
      call.services.hss.report_imei(call.requester(), imsi, imei, std::nullopt, reply);
    }
  });
}

// We keep no sessions, so an SMF's registration is only checked. Open5GS takes no 204 for it.
auc::Result<> register_smf(Call& call, ObjectReader& body) {
  return with_subscriber(
      call, supi_in_path(call, body),
      [](Call& call, const auc::Subscriber& /*may_be_served*/) { call.reply_with_echo(""); });
}

}  // namespace quintet::sbi
