#include "storage/format/records.hpp"

#include "auc/base/text.hpp"
#include "support/values.hpp"

namespace quintet::test {
namespace {

using storage::StorageError;
using testing::HasSubstr;
using testing::ThrowsMessage;

std::string record_of(std::string_view digits) {
  std::vector<std::uint8_t> bytes((digits.size() - std::ranges::count(digits, ' ')) / 2);
  EXPECT_TRUE(auc::parse_hex(digits, bytes));
  return std::string(auc::text_of(bytes));
}

// Returns a subscriber in which every stored field differs from its default.
auc::Subscriber unusual_subscriber() {
  auc::Subscriber unusual{.imsi = imsi(),
                          .credentials = {.k = set1::k,
                                          .opc = set1::opc,
                                          .scheme = {3, 1000},
                                          .amf = {0x12, 0x34},
                                          .algorithm = auc::Algorithm::tuak,
                                          .res_bytes = 16,
                                          .keccak_iterations = 2,
                                          .enabled = false},
                          .profile = {"Al", "+15", "89", "a@b", {"tel:1", "sip:a"}}};
  unusual.credentials.set_milenage_constants({.r = {1, 2, 3, 4, 5}});
  unusual.profile.service.own_ambr = auc::Ambr{1, 2};
  unusual.profile.service.own_apns =
      std::vector<auc::Apn>{{.name = "x", .qci = 5, .ipv4 = Bytes<4>{10, 0, 0, 1}}};
  unusual.profile.service.own_ifc =
      std::vector<auc::Ifc>{{.server = "sip:s", .when = {{{.value = "M", .negated = true}}}}};
  return unusual;
}

TEST(Records, EveryFieldComesBack) {
  storage::Keyring keyring;
  for (const auc::Subscriber& each : {subscriber(), unusual_subscriber()}) {
    EXPECT_EQ(decode_subscriber(imsi(), encode_subscriber(each, keyring), keyring), each);
    EXPECT_EQ(decode_credentials(imsi(), encode_subscriber(each, keyring), keyring),
              each.credentials);
  }
}

TEST(Records, AnEmptyListOfApnsIsNotTheDefault) {
  storage::Keyring keyring;
  auc::Subscriber bare = subscriber();
  bare.profile.service.own_apns.emplace();
  EXPECT_EQ(decode_subscriber(imsi(), encode_subscriber(bare, keyring), keyring), bare);
}

// These bytes are format 2. If this test fails, a tag or a default has changed, and existing
// records would be read differently.
TEST(Records, TheTagsAndTheDefaultsStay) {
  const std::string sealed = "f2 0001ff ";
  auc::Subscriber expected = unusual_subscriber();
  expected.credentials.k = expected.credentials.opc = {};
  expected.credentials.constants = nullptr;
  EXPECT_EQ(storage::decode_without_keys(
                imsi(), record_of(sealed + "030101 04021234 050103 0602e807 070110 080102 0a0100 "
                                           "0b02416c 0c032b3135 0d023839 0e03614062 "
                                           "0f0c 0574656c3a31 057369703a61 1006 010101 020102 "
                                           "110d 0c 010178 030105 08040a000001 "
                                           "1212 11 02057369703a73 0408 07 06 02014d 040101")),
            expected);

  const auc::Subscriber plain = storage::decode_without_keys(imsi(), record_of(sealed));
  EXPECT_EQ(plain.credentials, (auc::Credentials{.scheme = {5, 1 << 28},
                                                 .amf = {0x80, 0},
                                                 .algorithm = auc::Algorithm::milenage,
                                                 .res_bytes = 8,
                                                 .keccak_iterations = 1,
                                                 .enabled = true}));
  const auc::Ambr gigabit{1'000'000'000, 1'000'000'000};
  EXPECT_EQ(plain.profile.service.ambr(), gigabit);
  EXPECT_THAT(
      plain.profile.service.apns(),
      testing::ElementsAre(auc::Apn{"internet", auc::PdnType::ipv4v6, 9, 8, false, true, gigabit},
                           auc::Apn{"ims", auc::PdnType::ipv4v6, 5, 8, false, true, gigabit}));
}

TEST(Records, TheTagsAndTheDefaultsOfClientsAndRegistrationsStay) {
  EXPECT_EQ(storage::decode_client("c", record_of("f2")),
            (auc::Client{"c", auc::Role::vectors, {}, 0, std::nullopt, {}, {}}));
  EXPECT_EQ(storage::decode_client("c", record_of("f2 010102 030107 040100 0503023031 06020102")),
            (auc::Client{"c", auc::Role::digest, {}, 7, 0, {"01"}, {auc::VectorType::eps}}));

  const auc::Registrations both =
      storage::decode_registrations(record_of("f2 0120 00 1e 010103 020102 03016e 040170 050168 "
                                              "060172 070169 080175 090100 0a0105 020139"));
  EXPECT_THAT(
      both.entries,
      testing::ElementsAre(auc::Registration{auc::Node::mme, auc::Interface::s6a, "", "", "", "",
                                             "", "", "", "", "", "", "", true, 0},
                           auc::Registration{auc::Node::sgsn, auc::Interface::gsup, "n", "p", "h",
                                             "r", "i", "u", "", "", "", "", "", false, 5}));
  EXPECT_EQ(both.imei, "9");
}

TEST(Records, AFieldOfANewerVersionIsRefusedAndNotSkipped) {
  storage::Keyring keyring;
  const std::string newer = record_of("630100");
  const auto says_upgrade = ThrowsMessage<StorageError>(HasSubstr("upgrade quintet"));
  EXPECT_THAT(
      [&] {
        storage::decode_without_keys(imsi(), encode_subscriber(subscriber(), keyring) + newer);
      },
      says_upgrade);
  EXPECT_THAT([&] { storage::decode_client("c", storage::encode_client({}) + newer); },
              says_upgrade);
  EXPECT_THAT([&] { storage::decode_registrations(storage::encode_registrations({}) + newer); },
              says_upgrade);
}

TEST(Records, AKeyInClearOrANumberOutOfRangeIsRefused) {
  for (const char* field :
       {"0110 00112233445566778899aabbccddeeff", "05011d", "070109", "030109"}) {
    EXPECT_THROW(storage::decode_without_keys(imsi(), record_of(std::string("f2 0001ff ") + field)),
                 StorageError)
        << field;
  }
}

TEST(Records, ARegistrationOfFormatOneGetsItsInterface) {
  const auto interface_of = [](std::string_view node, std::string_view host) {
    const std::string record = fmt::format("01 {} 016e 0170 {} 00 00 00 01 00 00", node, host);
    return storage::decode_registrations(record_of(record)).entries.at(0).interface;
  };
  EXPECT_EQ(interface_of("00", "0168"), auc::Interface::cx);
  EXPECT_EQ(interface_of("03", "0168"), auc::Interface::s6a);
  EXPECT_EQ(interface_of("03", "00"), auc::Interface::gsup);
}

TEST(Records, RegistrationsClientsAndNoticesComeBack) {
  const auc::Registration sgsn{auc::Node::sgsn,
                               auc::Interface::gsup,
                               "n",
                               "p",
                               "h",
                               "r",
                               "i",
                               "u",
                               "g",
                               "t",
                               "c",
                               "d",
                               "s",
                               false,
                               7};
  const auc::Registrations registrations{{sgsn, {}}, "35"};
  EXPECT_EQ(storage::decode_registrations(storage::encode_registrations(registrations)),
            registrations);

  const auc::Client client{"c", auc::Role::admin, auc::hash_token("t"),   3,
                           0,   {"001"},          {auc::VectorType::umts}};
  EXPECT_EQ(storage::decode_client("c", storage::encode_client(client)), client);

  const auc::Notice sent{imsi(), sgsn, auc::Notice::Reason::withdrawn, {"tel:1"}};
  EXPECT_EQ(storage::decode_notice(storage::encode_notice(sent)), sent);
}

}  // namespace
}  // namespace quintet::test
