#include "storage/sim_files/phone_files.hpp"

#include "auc/base/hex.hpp"
#include "auc/identity/ims_uri.hpp"
#include "auc/identity/luhn.hpp"
#include "auc/identity/plmn.hpp"

namespace quintet::sims {
namespace {

// Fills in a layout, which may name any of these values.
std::string fill_in(std::string_view layout, const auc::Subscriber& subscriber) {
  const std::string imsi = subscriber.imsi.text();
  const auc::Plmn home = auc::Plmn::home_of(subscriber.imsi);
  const auc::Credentials& card = subscriber.credentials;
  const std::vector<auc::Apn>& apns = subscriber.profile.service.apns();
  const auc::Snssai slice = apns.empty() ? auc::Snssai() : apns.front().slice;
  const std::string sd = slice.sd ? auc::to_hex(*slice.sd) : "";
  return fmt::format(
      fmt::runtime(layout), fmt::arg("sst", slice.sst), fmt::arg("sd", sd),
      fmt::arg("slice", fmt::format("{{sst: {}{}}}", slice.sst, sd.empty() ? "" : ", sd: 0x" + sd)),
      fmt::arg("imsi", imsi), fmt::arg("mcc", home.mcc()), fmt::arg("mnc", home.mnc()),
      fmt::arg("msin", imsi.substr(3 + home.mnc().size())),
      fmt::arg("iccid", subscriber.profile.iccid),
      fmt::arg("imei", auc::with_check_digit("35" + fmt::format("{:0>15}", imsi).substr(3))),
      fmt::arg("k", auc::to_hex(card.k.expose())),
      fmt::arg("opc", auc::to_hex(card.opc.narrow().expose())),
      fmt::arg("amf", auc::to_hex(card.amf)), fmt::arg("algorithm", name_of(card.algorithm)),
      fmt::arg("apn", apns.empty() || apns.front().name == "*" ? "internet" : apns.front().name));
}

std::string escaped_bytes(const auc::Key& key) {
  std::string text;
  for (const std::uint8_t byte : key.expose()) {
    text += fmt::format("\\x{:02x}", byte);
  }
  return text;
}

std::string sipp_register(int cseq, std::string_view last_header) {
  return fmt::format(R"(  <send retrans="500"><![CDATA[
    REGISTER sip:[field1] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:[field0]@[field1]>;tag=[call_number]
    To: <sip:[field0]@[field1]>
    Call-ID: [call_id]
    CSeq: {} REGISTER
    Contact: <sip:[field0]@[local_ip]:[local_port]>
    Expires: 600
    {}
    Content-Length: 0

  ]]></send>
  <recv response="100" optional="true"/>
)",
                     cseq, last_header);
}

}  // namespace

std::string pysim_row(const auc::Subscriber& subscriber) {
  return fill_in("Quintet,{iccid},{mcc},{mnc},{imsi},{k},{opc}\n", subscriber);
}

std::string ueransim_file(const auc::Subscriber& subscriber) {
  return fill_in(R"(---
supi: 'imsi-{imsi}'
mcc: '{mcc}'
mnc: '{mnc}'
key: '{k}'
op: '{opc}'
opType: 'OPC'
amf: '{amf}'
imei: '{imei}'
gnbSearchList: [127.0.0.1]
uacAic: {{mps: false, mcs: false}}
uacAcc: {{normalClass: 0, class11: false, class12: false, class13: false, class14: false, class15: false}}
sessions: [{{type: 'IPv4', apn: '{apn}', slice: {slice}}}]
configured-nssai: [{slice}]
default-nssai: [{slice}]
integrity: {{IA1: true, IA2: true, IA3: true}}
ciphering: {{EA1: true, EA2: true, EA3: true}}
integrityMaxRate: {{uplink: 'full', downlink: 'full'}}
)",
                 subscriber);
}

std::string srsue_file(const auc::Subscriber& subscriber) {
  return fill_in(R"([usim]
mode = soft
algo = {algorithm}
imsi = {imsi}
k = {k}
opc = {opc}
imei = {imei}

[nas]
apn = {apn}

)",
                 subscriber);
}

std::string packetrusher_file(const auc::Subscriber& subscriber) {
  return fill_in(R"(---
gnodeb:
  controlif: {{ip: "127.0.0.1", port: 9487}}
  dataif: {{ip: "127.0.0.1", port: 2152}}
  plmnlist: {{mcc: "{mcc}", mnc: "{mnc}", tac: "000001", gnbid: "000001"}}
  slicesupportlist: {{sst: "{sst:02x}", sd: "{sd}"}}
ue:
  hplmn: {{mcc: "{mcc}", mnc: "{mnc}"}}
  msin: "{msin}"
  routingindicator: "0000"
  key: "{k}"
  opc: "{opc}"
  amf: "{amf}"
  sqn: "00000000"
  dnn: "{apn}"
  snssai: {{sst: {sst}, sd: "{sd}"}}
  integrity: {{nia0: false, nia1: true, nia2: true, nia3: true}}
  ciphering: {{nea0: true, nea1: true, nea2: true, nea3: true}}
amfif: [{{ip: "127.0.0.5", port: 38412}}]
logs: {{level: 4}}
)",
                 subscriber);
}

// sipp expands the keyword only if all of it is in one field.
std::string sipp_row(auc::Imsi imsi, const auc::Key& k, const auc::Key& op) {
  return fmt::format("{};{};[authentication username={} aka_K={} aka_OP={} aka_AMF=\\x80\\x00]\n",
                     imsi.text(), auc::home_domain(imsi), auc::derived_impi(imsi), escaped_bytes(k),
                     escaped_bytes(op));
}

std::string sipp_scenario() {
  return fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<!-- Up to version 3.6 sipp cuts RES at a zero byte, so 3% of its logins are refused. -->
<scenario name="REGISTER of many SIMs with Digest AKA">
{}  <recv response="401" auth="true"/>
  <!-- Kamailio's S-CSCF sends its challenge before it has stored it. -->
  <pause milliseconds="100"/>
{}  <recv response="200"/>
</scenario>
)",
                     sipp_register(1, "User-Agent: sipp"), sipp_register(2, "[field2]"));
}

}  // namespace quintet::sims
