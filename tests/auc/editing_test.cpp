#include "auc/clients/client.hpp"
#include "auc/subscriber/ims_identity.hpp"
#include "support/values.hpp"

namespace quintet::test {
namespace {

using auc::Code;
using auc::Force;
using auc::make_subscriber;

TEST(Provisioning, OpAndOpcMustAgree) {
  EXPECT_EQ(make_subscriber(imsi(), {.k = set1::k, .op = set1::op})->credentials.opc, set1::opc);
  EXPECT_TRUE(make_subscriber(imsi(), {.k = set1::k, .op = set1::op, .opc = set1::opc}));
  EXPECT_THAT(make_subscriber(imsi(), {.k = set1::k, .op = set1::opc, .opc = set1::op}),
              FailsWith(Code::invalid_request, "do not agree"));
}

TEST(Provisioning, ACounterFallsOnlyByForceOrWithANewKey) {
  const auc::Subscriber current = subscriber(1, 0x100);
  EXPECT_THAT(patch_subscriber(current, {.sqn = 0xff}, Force::no),
              FailsWith(Code::conflict, "force"));
  EXPECT_THAT(replace_subscriber(current, {.k = set1::k, .op = set1::op, .sqn = 0}, Force::no),
              FailsWith(Code::conflict, "force"));
  EXPECT_EQ(patch_subscriber(current, {.sqn = 0}, Force::yes)->sqn, 0);
  EXPECT_EQ(patch_subscriber(current, {.k = set1::op, .opc = set1::opc, .sqn = 0}, Force::no)->sqn,
            0);
}

TEST(Provisioning, AnEditWithoutSqnKeepsTheCounter) {
  const auc::Subscriber current = subscriber(1, 0x1234);
  EXPECT_EQ(patch_subscriber(current, {.name = "Alice"}, Force::no)->sqn, 0x1234);
  EXPECT_EQ(patch_subscriber(current, {.ind_bits = 8}, Force::no)->sqn, 0x1234);
  EXPECT_EQ(replace_subscriber(current, {.k = set1::op, .opc = set1::opc}, Force::no)->sqn, 0x1234);
}

TEST(Provisioning, NewConstantsNeedTheKeys) {
  const milenage::Constants own{.r = {1, 2, 3, 4, 5}};
  EXPECT_THAT(patch_subscriber(subscriber(), {.constants = own}, Force::no),
              FailsWith(Code::invalid_request, "needs k"));
  EXPECT_TRUE(patch_subscriber(subscriber(), {.k = set1::k, .opc = set1::opc, .constants = own},
                               Force::no));
}

TEST(ImsIdentity, FollowsFromTheImsiAndMsisdn) {
  auc::Subscriber american{.imsi = *auc::Imsi::parse("310410123456789"),
                           .profile = {.msisdn = "1555"}};
  EXPECT_EQ(impi_of(subscriber()), "001010000000001@ims.mnc001.mcc001.3gppnetwork.org");
  EXPECT_THAT(impu_of(american),
              testing::ElementsAre("sip:310410123456789@ims.mnc410.mcc310.3gppnetwork.org",
                                   "sip:+1555@ims.mnc410.mcc310.3gppnetwork.org", "tel:+1555"));
}

TEST(MakeClient, SpreadsClientsOverTheInds) {
  std::vector<auc::Client> clients;
  for (unsigned i = 1; i < 70; ++i) {
    clients.push_back(
        check_new_client({.name = fmt::format("mme-{}", i)}, std::nullopt, clients).value());
    // The admin token already uses IND 0, so the first client gets 1.
    EXPECT_EQ(clients.back().ind, i % 32);
  }
  // A metrics client takes no vectors, so its IND does not count as used.
  clients[19].role = auc::Role::metrics;
  EXPECT_EQ(check_new_client({.name = "new"}, std::nullopt, clients)->ind, 20);
}

TEST(MakeClient, IsBounded) {
  const std::vector<auc::Client> clients(quota_of(auc::Origin::administrator));
  EXPECT_THAT(check_new_client({.name = "one-more"}, std::nullopt, clients),
              FailsWith(Code::conflict, "1024"));
}

}  // namespace
}  // namespace quintet::test
