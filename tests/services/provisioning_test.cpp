#include "harness/test_services.hpp"

namespace quintet::test {
namespace {

using auc::Code;
using auc::Force;
using auc::Updated;
using testing::ElementsAre;
using testing::IsEmpty;

class Provisioning : public testing::Test, public TestServices {
 protected:
  auc::Result<Updated> put(const auc::Requester& who, const auc::SubscriberFields& fields) {
    return await<Updated>(
        [&](auto done) { services.subscribers.put(who, imsi(), fields, Force::no, done); });
  }

  auc::Result<Updated> patch(const auc::SubscriberFields& fields, Force force = Force::no) {
    return await<Updated>(
        [&](auto done) { services.subscribers.patch(admin(), imsi(), fields, force, done); });
  }

  std::vector<std::string_view> kinds_of_event() {
    std::vector<std::string_view> kinds;
    for (const auc::Event& event : services.timeline.of(imsi(), 10)) {
      kinds.push_back(std::visit([](const auto& what) { return what.kind; }, event.what));
    }
    return kinds;
  }

  const auc::SubscriberFields keys{.k = set1::k, .opc = set1::opc, .sqn = 64};
};

TEST_F(Provisioning, EachChangeHasOneAuditLineAndOneEvent) {
  ASSERT_TRUE(put(admin(), keys).value().created);
  ASSERT_TRUE(patch({.sqn = 0, .name = "Al"}, Force::yes));
  ASSERT_TRUE(await([&](auto done) { services.subscribers.remove(admin(), imsi(), done); }));
  EXPECT_THAT(
      audit.lines(),
      ElementsAre(
          "(admin) subscriber.add: added subscriber 001010000000001",
          "(admin) subscriber.edit: edited subscriber 001010000000001 by force: sqn, identities",
          "(admin) subscriber.remove: removed subscriber 001010000000001"));
  EXPECT_THAT(kinds_of_event(), ElementsAre("removed", "edited", "created"));
}

TEST_F(Provisioning, ARefusedChangeLeavesNoTraceAndNamesItsField) {
  ASSERT_TRUE(store.create({subscriber(1, 64)}));
  EXPECT_EQ(patch({.sqn = 0}).error().field, "sqn");
  EXPECT_EQ(patch({.msisdn = "x"}).error().field, "msisdn");
  EXPECT_EQ(patch({.k = set1::k}).error().field, "opc");
  EXPECT_EQ(patch({.apns = std::vector<auc::Apn>{{"a"}, {.name = "b", .qci = 0}}}).error().field,
            "apns[1].qci");
  EXPECT_THAT(audit.lines(), IsEmpty());
  EXPECT_THAT(kinds_of_event(), IsEmpty());
}

TEST_F(Provisioning, OnlyAnAdminMayEdit) {
  const auc::Requester other = add_client({.name = "mme"});
  EXPECT_THAT(put(other, keys), FailsWith(Code::forbidden, "admin"));
  EXPECT_THAT(services.subscribers.begin_import(other).map([](auto&&) {}),
              FailsWith(Code::forbidden, "admin"));
  EXPECT_EQ(store->subscriber_count(), 0);
}

TEST_F(Provisioning, AChangeIsAuditedEvenIfItsEventLoopHasStopped) {
  services.subscribers.put(admin(), imsi(), keys, Force::no, [](const auto& /*result*/) {});
  // This waits for the store's commit without running the executor.
  ASSERT_TRUE(store.patch(imsi(), {}));
  EXPECT_EQ(audit.lines().size(), 1);
}

TEST_F(Provisioning, APeerBecomesAClientOnceAndKeepsItsInd) {
  const auto find = [&](const char* host) {
    return await<std::shared_ptr<auc::Caller>>([&](auto done) {
             services.clients.find_or_add_peer(executor, auc::PeerProtocol::diameter, host, done);
           })
        .value();
  };
  const std::shared_ptr<auc::Caller> first = find("mme");
  EXPECT_EQ(first->client.name, "diameter:mme");
  EXPECT_NE(find("scscf")->client.ind, first->client.ind);
  EXPECT_EQ(find("mme"), first);

  ASSERT_TRUE(await([&](auto done) { services.clients.remove(admin(), "diameter:mme", done); }));
  EXPECT_TRUE(first->revoked);
}

}  // namespace
}  // namespace quintet::test
