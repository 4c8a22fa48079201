#include "harness/test_services.hpp"

namespace quintet::test {
namespace {

using auc::Code;
using auc::Force;
using auc::Saved;
using testing::ElementsAre;
using testing::IsEmpty;

class Provisioning : public testing::Test, public TestServices {
 protected:
  auc::Result<Saved> put(const auc::Requester& who, const auc::SubscriberFields& fields) {
    return await<Saved>(
        [&](auto done) { services.subscribers.put(who, imsi(), fields, {}, done); });
  }

  auc::Result<Saved> patch(const auc::SubscriberFields& fields, Force force = Force::no) {
    return await<Saved>(
        [&](auto done) { services.subscribers.patch(admin(), imsi(), fields, {force}, done); });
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
  ASSERT_TRUE(await([&](auto done) { services.subscribers.remove(admin(), imsi(), {}, done); }));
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
  services.subscribers.put(admin(), imsi(), keys, {}, [](const auto& /*result*/) {});
  // This waits for the store's commit without running the executor.
  ASSERT_TRUE(store.patch(imsi(), {}));
  EXPECT_EQ(audit.lines().size(), 1);
}

class Peers : public Provisioning {
 protected:
  using FoundCaller = auc::Result<std::shared_ptr<auc::Caller>>;

  FoundCaller find(const std::string& host, auc::Origin origin = auc::Origin::peer) {
    return await<std::shared_ptr<auc::Caller>>([&](auto done) {
      services.clients.find_or_add_peer(executor, auc::PeerProtocol::diameter, host, origin, done);
    });
  }

  std::vector<std::string> names_after(std::chrono::hours time) {
    services.clients.expire_peers(std::chrono::hours(24),
                                  std::time(nullptr) + time / std::chrono::seconds(1));
    EXPECT_TRUE(store.remove_client("none"));  // This waits for the commit.
    std::vector<std::string> names;
    std::ranges::transform(store.list_clients().value(), std::back_inserter(names),
                           &auc::Client::name);
    return names;
  }
};

TEST_F(Peers, OneBecomesAClientOnceAndKeepsItsInd) {
  const std::shared_ptr<auc::Caller> first = find("mme").value();
  EXPECT_EQ(first->client.name, "diameter:mme");
  EXPECT_NE(find("scscf").value()->client.ind, first->client.ind);
  EXPECT_EQ(find("mme"), first);

  ASSERT_TRUE(await([&](auto done) { services.clients.remove(admin(), "diameter:mme", done); }));
  EXPECT_TRUE(first->revoked);
}

TEST_F(Peers, OnlyThoseThatMadeThemselvesAndAreUnusedExpire) {
  add_client({.name = "diameter:made"});
  const auto connected = find("connected").value();
  const auto relayed = find("relayed", auc::Origin::behind_relay).value();
  ASSERT_TRUE(find("idle"));
  ++connected->connections;
  ++relayed->requests;
  EXPECT_EQ(names_after(std::chrono::hours(20)).size(), 4);
  EXPECT_THAT(names_after(std::chrono::hours(30)),
              ElementsAre("diameter:connected", "diameter:made", "diameter:relayed"));
  EXPECT_THAT(names_after(std::chrono::hours(99)),
              ElementsAre("diameter:connected", "diameter:made"));
  EXPECT_EQ(find("connected"), connected);
}

TEST_F(Peers, AFloodOfNamesReplacesOnlyItsOwnKind) {
  const auto real = find("real").value();
  ++real->requests;
  for (std::size_t i = 0; i < quota_of(auc::Origin::peer) + 5; ++i) {
    ASSERT_TRUE(find(fmt::format("direct{}", i)));
    ASSERT_EQ(find(fmt::format("far{}", i), auc::Origin::behind_relay).has_value(),
              i < quota_of(auc::Origin::behind_relay));
  }
  EXPECT_FALSE(real->revoked);
  EXPECT_EQ(store.list_clients().value().size(),
            quota_of(auc::Origin::peer) + quota_of(auc::Origin::behind_relay));
}

TEST_F(Peers, ABarredOneStaysOut) {
  const auto caller = find("mme").value();
  ASSERT_TRUE(
      await<auc::Client>([&](auto done) { services.clients.bar(admin(), "diameter:mme", done); }));
  EXPECT_TRUE(caller->revoked);
  EXPECT_THAT(names_after(std::chrono::hours(99)), ElementsAre("diameter:mme"));
  EXPECT_THAT(find("mme"), FailsWith(Code::forbidden, "barred"));
}

}  // namespace
}  // namespace quintet::test
