// A VLR and SGSN on libosmo-gsup-client. It runs each procedure once against an HLR on loopback,
// and prints what libosmocore decodes of each answer.
//
//     gsup_client PORT IMSI UNKNOWN_IMSI RAND AUTS
#include <array>
#include <cstdio>
#include <cstring>
#include <string>
#include <vector>

#include <fmt/core.h>
extern "C" {
#include <osmocom/core/application.h>
#include <osmocom/core/logging.h>
#include <osmocom/core/select.h>
#include <osmocom/gsupclient/gsup_client.h>
}

namespace {

std::string hex(const std::uint8_t* bytes, std::size_t size) {
  return osmo_hexdump_nospc(bytes, static_cast<int>(size));
}

void print(const osmo_gsup_message& message) {
  std::string vectors;
  for (std::size_t i = 0; i < message.num_auth_vectors; ++i) {
    const osmo_auth_vector& v = message.auth_vectors[i];
    vectors += fmt::format(
        R"({}{{"rand":"{}","autn":"{}","xres":"{}","ck":"{}","ik":"{}","sres":"{}","kc":"{}"}})",
        i > 0 ? "," : "", hex(v.rand, 16), hex(v.autn, 16), hex(v.res, v.res_len), hex(v.ck, 16),
        hex(v.ik, 16), hex(v.sres, 4), hex(v.kc, 8));
  }
  std::string apns;
  for (std::size_t i = 0; i < message.num_pdp_infos; ++i) {
    apns += hex(message.pdp_infos[i].apn_enc, message.pdp_infos[i].apn_enc_len);
  }
  fmt::print(R"({{"type":"{}","imsi":"{}","cause":{},"domain":{},"msisdn":"{}","apns":"{}",)"
             R"("imei_result":{},"session":[{},{}],"vectors":[{}]}})"
             "\n",
             osmo_gsup_message_type_name(message.message_type), message.imsi, int{message.cause},
             static_cast<int>(message.cn_domain), hex(message.msisdn_enc, message.msisdn_enc_len),
             apns, static_cast<int>(message.imei_result), message.session_id,
             static_cast<int>(message.session_state), vectors);
}

osmo_gsup_message message_of(osmo_gsup_message_type type, const char* imsi) {
  osmo_gsup_message message{.message_type = type};
  osmo_strlcpy(message.imsi, imsi, sizeof message.imsi);
  return message;
}

// Prints a message from the HLR. It acknowledges an InsertSubscriberData request, and counts any
// other message as an answer, in the client's `data`.
int on_message(osmo_gsup_client* client, msgb* bytes) {
  osmo_gsup_message message{};
  OSMO_ASSERT(osmo_gsup_decode(bytes->l2h, msgb_l2len(bytes), &message) == 0);
  print(message);
  if (message.message_type == OSMO_GSUP_MSGT_INSERT_DATA_REQUEST) {
    const osmo_gsup_message result = message_of(OSMO_GSUP_MSGT_INSERT_DATA_RESULT, message.imsi);
    osmo_gsup_client_enc_send(client, &result);
  } else {
    ++*static_cast<int*>(client->data);
  }
  msgb_free(bytes);
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<const char*> words(argv, argv + argc);
  const log_info no_categories{};
  osmo_init_logging2(nullptr, &no_categories);
  int answers = 0;
  ipaccess_unit unit{.unit_name = talloc_strdup(nullptr, "vlr"),
                     .serno = talloc_strdup(nullptr, "vlr-1")};
  osmo_gsup_client_config config{.ipa_dev = &unit,
                                 .ip_addr = "127.0.0.1",
                                 .tcp_port = static_cast<unsigned>(std::stoi(words.at(1))),
                                 .read_cb = on_message,
                                 .data = &answers};
  osmo_gsup_client* const client = osmo_gsup_client_create3(nullptr, &config);
  while (client->got_ipa_pong == 0) {
    osmo_select_main(0);
  }
  const auto ask = [&](osmo_gsup_message_type type, const char* imsi, auto change) {
    osmo_gsup_message request = message_of(type, imsi);
    request.cn_domain = OSMO_GSUP_CN_DOMAIN_CS;
    change(request);
    osmo_gsup_client_enc_send(client, &request);
    answers = 0;
    while (*static_cast<int*>(client->data) == 0) {
      osmo_select_main(0);
    }
  };

  const char* const imsi = words.at(2);
  std::array<std::uint8_t, 16> rand{};
  std::array<std::uint8_t, 14> auts{};
  osmo_hexparse(words.at(4), rand.data(), rand.size());
  osmo_hexparse(words.at(5), auts.data(), auts.size());
  const std::array<std::uint8_t, 8> imei{7, 0x21, 0x43, 0x65, 0x87, 0x09, 0x21, 0x43};
  const auto plain = [](osmo_gsup_message& /*request*/) {};
  ask(OSMO_GSUP_MSGT_SEND_AUTH_INFO_REQUEST, imsi, plain);
  ask(OSMO_GSUP_MSGT_SEND_AUTH_INFO_REQUEST, imsi, [&](auto& request) {
    request.rand = rand.data();
    request.auts = auts.data();
  });
  ask(OSMO_GSUP_MSGT_UPDATE_LOCATION_REQUEST, imsi, plain);
  ask(OSMO_GSUP_MSGT_UPDATE_LOCATION_REQUEST, imsi,
      [](auto& request) { request.cn_domain = OSMO_GSUP_CN_DOMAIN_PS; });
  ask(OSMO_GSUP_MSGT_CHECK_IMEI_REQUEST, imsi, [&](auto& request) {
    request.imei_enc = imei.data();
    request.imei_enc_len = imei.size();
  });
  ask(OSMO_GSUP_MSGT_PURGE_MS_REQUEST, imsi, plain);
  for (const auto type :
       {OSMO_GSUP_MSGT_SEND_AUTH_INFO_REQUEST, OSMO_GSUP_MSGT_UPDATE_LOCATION_REQUEST,
        OSMO_GSUP_MSGT_PURGE_MS_REQUEST}) {
    ask(type, words.at(3), plain);
  }
}
