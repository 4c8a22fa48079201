#include "harness/test_services.hpp"

namespace quintet::test {
namespace {

using auc::Assignment;
using auc::Cause;
using auc::Code;
using auc::Interface;
using auc::Node;
using auc::Requester;
using auc::Subscriber;
using testing::ElementsAre;
using testing::IsEmpty;

class Hss : public testing::Test, public TestServices, private auc::NoticeSender {
 protected:
  explicit Hss(auc::Rates rates = {0, 0, 0}) : TestServices(rates) {
    Subscriber alice = subscriber(2);
    alice.profile = {.msisdn = "+15550102", .impi = "alice@lab"};
    EXPECT_TRUE(store.create({subscriber(1), alice}));
    hss.set_notice_sender(this);
  }
  ~Hss() override { hss.set_notice_sender(nullptr); }

  auc::Result<Subscriber> attach(Node node, Interface interface, const std::string& name,
                                 bool is_initial = false) {
    return await<Subscriber>([&](auto done) {
      hss.update_location(peer, {imsi(), {node, interface, name}, "", is_initial}, done);
    });
  }

  auc::Result<std::string> locate(const Requester& who, const std::string& impu) {
    return await<std::string>([&](auto done) { hss.locate(who, impu, true, done); });
  }

  auc::Result<std::string> authorize(const Requester& who, const auc::ImsUser& user) {
    return await<std::string>([&](auto done) {
      hss.authorize_registration(who, user, auc::AuthorizationType::registration, done);
    });
  }

  auc::Result<std::vector<auc::Vector>> authenticate(const std::string& scscf, unsigned count = 1) {
    const auc::ImsAuthentication request{
        .user = alice, .scscf = {Node::scscf, Interface::cx, scscf}, .count = count};
    return await<auc::ImsCredentials>(
               [&](auto done) { hss.authenticate(peer, batcher, request, done); })
        .map([](const auc::ImsCredentials& credentials) { return credentials.vectors; });
  }

  auc::ServerAssignment assign(const std::string& scscf) {
    return await<auc::ServerAssignment>([&](auto done) {
             hss.assign_server(peer, alice, Assignment::registration,
                               {Node::scscf, Interface::cx, scscf}, done);
           })
        .value();
  }

  // Returns the cancellations sent so far. They are sent after the answer, so this first waits for
  // another commit.
  std::vector<std::string> cancelled() {
    EXPECT_TRUE(store.patch(imsi(2), {}));
    const std::lock_guard lock(mutex_);
    return cancelled_;
  }

  auc::HssService& hss = services.hss;
  const Requester peer = add_client({.name = "peer"});
  auc::Batcher batcher{services.vectors, auc::Batcher::Serves::one_peer};
  const auc::ImsUser alice{"alice@lab", "tel:+15550102"};

 private:
  bool send(const auc::Notice& notice) override {
    const auc::Registration& at = notice.registration;
    const std::lock_guard lock(mutex_);
    cancelled_.push_back(
        fmt::format("{} over {}: {}", at.name, name_of(at.interface), auc::name_of(notice.reason)));
    return true;
  }
  bool is_connected(const auc::Registration& /*registration*/) const override { return true; }
  void supersede(auc::Imsi /*imsi*/, const auc::Registration& /*registration*/) override {}
  void report_unsent(const auc::Notice& /*notice*/, bool /*is_relayed*/) override {}

  std::mutex mutex_;
  std::vector<std::string> cancelled_;
};

TEST_F(Hss, AMoveCancelsTheOldNodeOverTheInterfaceThatItCameBy) {
  ASSERT_TRUE(attach(Node::sgsn, Interface::gsup, "a") && attach(Node::sgsn, Interface::gsup, "a"));
  EXPECT_THAT(cancelled(), IsEmpty());
  ASSERT_TRUE(attach(Node::sgsn, Interface::s6a, "b") &&
              attach(Node::mme, Interface::s6a, "c", true));
  EXPECT_THAT(cancelled(), ElementsAre("a over gsup: moved", "b over s6a: attached_elsewhere"));
}

TEST_F(Hss, DisablingASubscriberCancelsItEverywhere) {
  ASSERT_TRUE(attach(Node::mme, Interface::s6a, "m") && attach(Node::vlr, Interface::gsup, "v"));
  ASSERT_TRUE(store.patch(imsi(), {.enabled = false}));
  EXPECT_THAT(cancelled(), ElementsAre("m over s6a: withdrawn", "v over gsup: withdrawn"));
  EXPECT_THAT(attach(Node::mme, Interface::s6a, "m"), FailsWith(Code::subscriber_disabled, ""));
}

TEST_F(Hss, OnlyTheServingNodeCanPurge) {
  const auto purge = [&](const char* name) {
    return await<std::vector<Node>>([&](auto done) {
             hss.purge(peer, imsi(), {Node::mme, Node::sgsn}, name, done);
           })
        .value();
  };
  ASSERT_TRUE(attach(Node::mme, Interface::s6a, "m"));
  EXPECT_THAT(purge("other"), IsEmpty());
  EXPECT_THAT(purge("m"), ElementsAre(Node::mme));
  const std::vector<auc::Event> events = services.timeline.of(imsi(), 10);
  ASSERT_EQ(events.size(), 2);
  EXPECT_EQ(std::get<auc::event::Deregistered>(events[0].what).node, Node::mme);
  EXPECT_EQ(std::get<auc::event::Registered>(events[1].what).node, Node::mme);
}

TEST_F(Hss, WithoutAnApnOnlyAVlrMayServe) {
  ASSERT_TRUE(store.patch(imsi(), {.apns = std::vector<auc::Apn>()}));
  EXPECT_EQ(attach(Node::mme, Interface::s6a, "m").error().cause, Cause::no_apn);
  EXPECT_TRUE(attach(Node::vlr, Interface::gsup, "v"));
}

TEST_F(Hss, AnotherScscfTakesOverOnlyAfterItHasChallenged) {
  EXPECT_EQ(authorize(peer, alice), "");
  EXPECT_FALSE(assign("sip:one").refusal);
  EXPECT_EQ(assign("sip:two").refusal.value().cause, Cause::other_scscf);

  ASSERT_EQ(authenticate("sip:two").value().size(), 1);
  EXPECT_EQ(authorize(peer, alice), "sip:two");
  EXPECT_EQ(locate(peer, alice.impu), "sip:one");
  EXPECT_FALSE(assign("sip:two").refusal);
  EXPECT_THAT(cancelled(), ElementsAre("sip:one over cx: moved"));
}

TEST_F(Hss, AnScscfIsTheSameWithAndWithoutItsPort) {
  for (int login = 0; login < 2; ++login) {
    ASSERT_TRUE(authenticate("scscf.lab"));
    const auc::ServerAssignment assigned = assign("sip:scscf.lab:6060");
    EXPECT_FALSE(assigned.refusal);
    EXPECT_EQ(assigned.subscriber.registrations.at(Node::pending_scscf), nullptr);
  }
  EXPECT_THAT(cancelled(), IsEmpty());
  EXPECT_EQ(assign("sip:scscf.lab:7070").refusal.value().cause, Cause::other_scscf);
}

TEST_F(Hss, BothIdentitiesMustBeOneSubscribers) {
  EXPECT_EQ(authorize(peer, {imsi().text() + "@lab", alice.impu}).error().cause,
            Cause::wrong_identity);
  EXPECT_THAT(authorize(peer, {"bob@lab", alice.impu}), FailsWith(Code::unknown_subscriber, "bob"));
}

TEST_F(Hss, AnIdentityOutsideThePrefixesLooksUnknownAndRevealsNoImsi) {
  const Requester outsider = add_client({.name = "outsider", .imsi_prefixes = {"999"}});
  EXPECT_EQ(locate(outsider, alice.impu), locate(outsider, "tel:+15550999"));
  EXPECT_THAT(authorize(outsider, alice), FailsWith(Code::unknown_subscriber, "alice"));
  EXPECT_THAT(authorize(outsider, {imsi().text() + "@lab"}),
              FailsWith(Code::forbidden, "prefixes"));
  EXPECT_FALSE(await<auc::ImsCredentials>(
      [&](auto done) { hss.authenticate(outsider, batcher, {{imsi().text() + "@lab"}}, done); }));
  EXPECT_EQ(services.vectors.statistics().errors.total(Code::forbidden), 1);
}

// Each bucket of a subscriber holds ten tokens.
class LimitedHss : public Hss {
 protected:
  LimitedHss() : Hss({.client = 2, .subscriber = 1}) {}
};

TEST_F(LimitedHss, ALookUpAndItsVectorsCostOneTokenForEachVector) {
  EXPECT_TRUE(authenticate("sip:one", 9));
  EXPECT_TRUE(authenticate("sip:one", 1));
  EXPECT_THAT(authenticate("sip:one", 1), FailsWith(Code::rate_limited, "subscriber limit"));
}

TEST_F(LimitedHss, ARefusedRequestForVectorsCostsTheSubscriberNothing) {
  EXPECT_TRUE(authenticate("sip:one", 8));
  for (int i = 0; i < 3; ++i) {
    EXPECT_THAT(authenticate("sip:one", 5), FailsWith(Code::rate_limited, "subscriber limit"));
  }
  EXPECT_TRUE(authenticate("sip:one", 2));
}

TEST_F(LimitedHss, ANameOverItsLimitIsOnItsHoldersTimeline) {
  while (locate(peer, alice.impu)) {
  }
  const std::vector<auc::Event> events = services.timeline.of(imsi(2), 10);
  ASSERT_EQ(events.size(), 1);
  EXPECT_EQ(std::get<auc::event::Refused>(events[0].what).code, Code::rate_limited);
}

// A store's reader threads answer a look-up, so only a refusal can come before the executor runs.
TEST_F(LimitedHss, AFloodOfLookUpsNeverReachesTheStore) {
  int refused = 0;
  int answered = 0;
  for (int i = 0; i < 50; ++i) {
    hss.locate(peer, fmt::format("tel:+1{}", i), true, [&](const auc::Result<std::string>& result) {
      refused += result.error().code == Code::rate_limited ? 1 : 0;
      ++answered;
    });
  }
  EXPECT_EQ(refused, 10);  // The client has 40 tokens for look-ups, and 20 for requests.
  executor.run([&] { return answered == 50; });
  EXPECT_EQ(refused, 30);
}

TEST_F(LimitedHss, AFloodOnOneNameLeavesTheClientItsTokens) {
  for (int i = 0; i < 100; ++i) {
    EXPECT_EQ(locate(peer, alice.impu).has_value(), i < 10);
  }
  EXPECT_TRUE(attach(Node::mme, Interface::s6a, "m"));
}

}  // namespace
}  // namespace quintet::test
