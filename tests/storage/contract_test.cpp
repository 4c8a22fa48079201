#include "contract.hpp"

#include <future>
#include <thread>

#include "support/card.hpp"

namespace quintet::test {
namespace {

using auc::Code;
using testing::ElementsAre;
using testing::IsEmpty;

TEST_F(StoreContract, KeepsEveryFieldAcrossARestart) {
  const milenage::Constants constants{.r = {1, 2, 3, 4, 127}};
  const auc::Subscriber full =
      *auc::make_subscriber(imsi(), {.k = set1::k,
                                     .opc = set1::opc,
                                     .constants = constants,
                                     .amf = hex<2>("1234"),
                                     .sqn = 0xabcd'ef01'2345,
                                     .ind_bits = 28,
                                     .delta = auc::max_sqn,
                                     .res_bytes = 4,
                                     .name = "Zoë",
                                     .msisdn = "+1555",
                                     .iccid = "8901",
                                     .impi = "a@b",
                                     .impu = std::vector<std::string>{"sip:a@b", "tel:+1"}});
  ASSERT_TRUE(store().create({full}));
  restart();

  const auc::Subscriber found = store().find(imsi()).value();
  EXPECT_EQ(found.profile, full.profile);
  EXPECT_EQ(found.sqn, full.sqn);
  EXPECT_EQ(found.credentials.k, auc::Key());
  const auc::Credentials served = store().reserve({.imsi = imsi()}).credentials;
  EXPECT_EQ(served.k, set1::k);
  EXPECT_EQ(served.opc, set1::opc);
  EXPECT_EQ(*served.constants, constants);
  EXPECT_EQ(served.scheme, full.credentials.scheme);
  EXPECT_EQ(served.amf, full.credentials.amf);
  EXPECT_EQ(served.res_bytes, 4);
}

TEST_F(StoreContract, ACleanStopSkipsNoSeq) {
  ASSERT_TRUE(store().create({subscriber()}));
  EXPECT_THAT(store().take(imsi(), 2), ElementsAre(1, 2));
  restart();
  restart();
  EXPECT_THAT(store().take(imsi()), ElementsAre(3));
}

TEST_F(StoreContract, AnEditThatThrowsFailsAloneAndChangesNothing) {
  ASSERT_TRUE(store().create({subscriber()}));
  EXPECT_THAT(store().take(imsi()), ElementsAre(1));
  const auto expect_failure = [](auto start) {
    std::promise<Code> code;
    start([&](const auto& result) { code.set_value(result.error().code); });
    EXPECT_EQ(code.get_future().get(), Code::unavailable);
  };
  const auto bug = [](const auto& /*argument*/) { throw std::logic_error("a bug"); };
  expect_failure([&](auto done) {
    store()->update(
        imsi(), [&](auto* stored) { return bug(stored), auc::Result<auc::Subscriber>(); },
        auc::Force::no, done);
  });
  expect_failure([&](auto done) {
    store()->update_registrations(
        auc::the_server, imsi(), [&](auto& stored) { return bug(stored), auc::Result<>(); }, done);
  });
  expect_failure([&](auto done) {
    store()->update_clients([&](auto& all) { return bug(all), auc::Result<>(); }, done);
  });
  EXPECT_TRUE(store()->health());
  EXPECT_THAT(store().take(imsi()), ElementsAre(2));  // A store that had reopened would skip some.
}

TEST_F(StoreContract, CreatesAllOrNone) {
  ASSERT_TRUE(store().create({subscriber(2)}));
  EXPECT_THAT(store().create({subscriber(1), subscriber(2)}), FailsWith(Code::conflict, "exists"));
  EXPECT_THAT(store().create({subscriber(3), subscriber(3)}), FailsWith(Code::conflict, "twice"));
  EXPECT_EQ(store()->subscriber_count(), 1);
  EXPECT_THAT(store().take(imsi(1)), IsEmpty());
}

TEST_F(StoreContract, ARemovedSubscriberStaysRemoved) {
  ASSERT_TRUE(store().create({subscriber()}));
  store().take(imsi(), 256);
  store().take(imsi(), 256);  // The two calls take enough SEQs to start a write-back.
  ASSERT_TRUE(store().remove(imsi()));
  EXPECT_THAT(store().remove(imsi()), FailsWith(Code::unknown_subscriber, ""));
  restart();
  EXPECT_THAT(store().find(imsi()), FailsWith(Code::unknown_subscriber, ""));
}

TEST_F(StoreContract, PagesInTheOrderOfTheDigits) {
  const std::vector<std::string> imsis{"001010", "0010100", "001011", "00102000",
                                       "999999999999999"};
  for (const std::string& digits : imsis) {
    auc::Subscriber each = subscriber();
    each.imsi = *auc::Imsi::parse(digits);
    ASSERT_TRUE(store().create({each}));
  }
  std::vector<std::string> listed;
  auc::PageQuery query{.limit = 1};
  for (bool more = true; more;) {
    const auc::Page page = store().list(query).value();
    query.after = page.subscribers.at(0).imsi;
    listed.push_back(query.after->text());
    more = page.more;
  }
  EXPECT_EQ(listed, imsis);
}

TEST_F(StoreContract, ThreadsShareNoSeqWhileTheSubscriberIsEdited) {
  constexpr unsigned rounds = 500;
  ASSERT_TRUE(store().create({subscriber()}));
  std::vector<std::future<std::vector<std::uint64_t>>> takers;
  for (unsigned count = 1; count <= 8; ++count) {
    takers.push_back(std::async(std::launch::async, [this, count] {
      std::vector<std::uint64_t> seqs;
      for (unsigned i = 0; i < rounds; ++i) {
        std::ranges::copy(store().take(imsi(), count), std::back_inserter(seqs));
      }
      return seqs;
    }));
  }
  for (int i = 0; i < 30; ++i) {
    EXPECT_TRUE(store().patch(imsi(), {.name = std::to_string(i)}));
  }
  std::vector<std::uint64_t> all;
  for (auto& taker : takers) {
    std::ranges::copy(taker.get(), std::back_inserter(all));
  }
  std::sort(all.begin(), all.end());
  EXPECT_EQ(all.size(), rounds * 36);
  EXPECT_EQ(all.back(), all.size());
  EXPECT_EQ(std::adjacent_find(all.begin(), all.end()), all.end());
}

TEST_F(StoreContract, TellsItsWatcherOfClientsBeforeItAcknowledges) {
  std::size_t watched = 9;
  store()->watch_clients([&](std::span<const auc::Client> clients) { watched = clients.size(); });
  EXPECT_EQ(watched, 0);
  const auc::Client client = store()
                                 .add_client({.name = "mme",
                                              .token_hash = auc::hash_token("t"),
                                              .rate = 0,
                                              .imsi_prefixes = {"001"},
                                              .types = {auc::VectorType::five_g}})
                                 .value();
  EXPECT_EQ(watched, 1);
  ASSERT_TRUE(store().add_client({.name = "gone"}));
  ASSERT_TRUE(store().remove_client("gone"));
  EXPECT_EQ(watched, 1);
  restart();
  EXPECT_THAT(store().list_clients().value(), ElementsAre(client));
}

TEST_F(StoreContract, KeepsRegistrationsThroughEditsUntilAWithdrawal) {
  ASSERT_TRUE(store().create({subscriber(1), subscriber(2), subscriber(3)}));
  ASSERT_TRUE(store().attach(imsi(1), "old") && store().attach(imsi(2), "other"));
  ASSERT_TRUE(store().patch(imsi(1), {.name = "edited"}) &&
              store().import(std::vector{subscriber(1)}));
  restart();
  EXPECT_TRUE(store().attach(imsi(1), "new").value().before.is_at(auc::Node::mme, "old"));
  EXPECT_TRUE(
      store().list({}).value().subscribers.at(0).registrations.is_at(auc::Node::mme, "new"));

  std::vector<std::string> told;
  store()->watch_edits([&](const auc::EditedRegistrations& edit) {
    told.push_back(edit.old.registrations.entries.at(0).name);
  });
  ASSERT_TRUE(store().patch(imsi(1), {.enabled = false}) && store().remove(imsi(2)) &&
              store().remove(imsi(3)));
  EXPECT_THAT(store().attach(imsi(1), "late"), FailsWith(Code::subscriber_disabled, ""));
  EXPECT_THAT(store().attach(imsi(2), "late"), FailsWith(Code::unknown_subscriber, ""));
  ASSERT_TRUE(store().create({subscriber(2)}));
  restart();
  EXPECT_THAT(told, ElementsAre("new", "other"));
  EXPECT_THAT(store().find(imsi(1)).value().registrations.entries, IsEmpty());
  EXPECT_THAT(store().find(imsi(2)).value().registrations.entries, IsEmpty());
}

TEST_F(StoreContract, FindsTheOwnerOfAPublicIdentityAsItChanges) {
  const auto owner = [&](const std::string& impu) {
    return store().find_impu(impu).value_or(auc::Subscriber()).imsi;
  };
  ASSERT_TRUE(store().create({subscriber(1), subscriber(2)}));
  ASSERT_TRUE(store().patch(imsi(1), {.msisdn = "+1555", .impi = "al@lab"}));
  ASSERT_TRUE(store().patch(imsi(2), {.msisdn = "15550", .impu = {{"sip:bo@lab", "tel:7"}}}));
  restart();
  for (const char* impu : {"tel:+1555", "sip:1555@any", "sip:al@LAB", "sip:001010000000001@any"}) {
    EXPECT_EQ(owner(impu), imsi(1)) << impu;
  }
  EXPECT_EQ(owner("sip:bo@lab"), imsi(2));
  for (const char* impu :
       {"tel:155", "tel:15550", "sip:7@lab", "sip:001010000000002@lab", "", "@"}) {
    EXPECT_TRUE(owner(impu).empty()) << impu;
  }

  ASSERT_TRUE(store().import(std::vector{subscriber(1)}) && store().remove(imsi(2)));
  EXPECT_TRUE(owner("tel:+1555").empty() && owner("sip:bo@lab").empty());
}

TEST_F(StoreContract, FindsEachOfManyOwnersOfOneNumberInDifferentDomains) {
  std::vector<auc::Subscriber> all;
  for (unsigned i = 0; i < 300; ++i) {
    all.emplace_back(subscriber(i)).profile.impu = {fmt::format("sip:100@tenant{}", i)};
    all.emplace_back(subscriber(1000 + i)).profile.impi = fmt::format("100@other{}", i);
  }
  ASSERT_TRUE(store().create(all));
  for (unsigned i = 0; i < 300; ++i) {
    EXPECT_EQ(store().find_impu(fmt::format("sip:100@tenant{}", i)).value().imsi, imsi(i));
    EXPECT_EQ(store().find_impu(fmt::format("sip:100@other{}", i)).value().imsi, imsi(1000 + i));
  }
}

TEST_F(StoreContract, FindsWhoElseHasANumberOrAnAddress) {
  auc::Subscriber one = subscriber(1);
  one.profile = {.msisdn = "+1555", .impu = {"sip:al@lab"}};
  one.profile.service.own_apns =
      std::vector<auc::Apn>{{.name = "a", .ipv4 = Bytes<4>{10, 0, 0, 1}}};
  ASSERT_TRUE(store().create({one}));
  EXPECT_THAT(store().find_sharers(one).value(), IsEmpty());
  auc::Subscriber other = one;
  other.imsi = imsi(2);
  other.profile.msisdn = "1555";
  ASSERT_EQ(store().find_sharers(other).value().size(), 2);
  EXPECT_EQ(store().find_sharers(other).value()[1].imsi, imsi(1));
  ASSERT_TRUE(store().remove(imsi(1)));
  EXPECT_THAT(store().find_sharers(other).value(), IsEmpty());
}

TEST_F(StoreContract, ASearchEndsWhenItsCallerHasHungUp) {
  ASSERT_TRUE(store().create({subscriber()}));
  EXPECT_THAT(store().list({.is_cancelled = [] { return true; }}),
              FailsWith(Code::unavailable, "hung up"));
  EXPECT_TRUE(store()->health());
}

TEST_F(StoreContract, ATransactionCreatesAndReplacesButLowersNoCounterUnderItsKey) {
  ASSERT_TRUE(store().create({subscriber(1), subscriber(2)}));
  store().take(imsi(1), 5);
  store().take(imsi(2), 5);
  std::vector<auc::Subscriber> file{subscriber(1), subscriber(2), subscriber(3, 0x40)};
  file[0].profile.impi = "a@b";
  file[1].credentials.k = set1::op;
  ASSERT_TRUE(store().import(file));
  EXPECT_THAT(store().take(imsi(1)), ElementsAre(6));
  restart();

  EXPECT_THAT(store().take(imsi(1)), ElementsAre(7));
  EXPECT_THAT(store().take(imsi(2)), ElementsAre(1));
  EXPECT_THAT(store().take(imsi(3)), ElementsAre(3));
  EXPECT_EQ(store()->subscriber_count(), 3);
  EXPECT_EQ(store()->begin()->find_impi("a@b").value(), imsi(1));
}

TEST_F(StoreContract, ATransactionThatIsNotCommittedLeavesNothing) {
  ASSERT_TRUE(store()->begin()->stage({{subscriber(1)}}));
  ASSERT_TRUE(store().import(std::vector{subscriber(2)}));
  restart();
  EXPECT_THAT(store().find(imsi(1)), FailsWith(Code::unknown_subscriber, ""));
  EXPECT_EQ(store()->subscriber_count(), 1);
}

TEST_F(StoreContract, StoresATransactionsProfilesOnlyWithItsSubscribers) {
  const auto profile_count = std::make_shared<std::atomic<std::size_t>>();
  store()->watch_home_network([profile_count](const auc::HomeNetwork& network) {
    *profile_count = network.profiles.size();
  });
  for (const bool commits : {false, true}) {
    std::unique_ptr<auc::Transaction> transaction = store()->begin();
    transaction->stage_profiles({{"gold", auc::built_in_profile()}});
    ASSERT_TRUE(transaction->stage({{subscriber(1)}}));
    ASSERT_TRUE(!commits || transaction->commit([](std::size_t /*done*/) {}));
    transaction.reset();
    EXPECT_EQ(*profile_count, commits ? 1 : 0);
    EXPECT_EQ(store()->subscriber_count(), commits ? 1 : 0);
  }
}

TEST_F(StoreContract, EditsWaitForATransactionAndVectorsDoNot) {
  ASSERT_TRUE(store().create({subscriber(1)}));
  std::unique_ptr<auc::Transaction> transaction = store()->begin();
  std::promise<auc::Result<>> created;
  store()->create({subscriber(2)}, auc::Force::no,
                  [&](const auc::Result<>& result) { created.set_value(result); });
  ASSERT_TRUE(transaction->stage({{subscriber(1)}, {subscriber(2)}}));
  // These reservations go past the window, so some of them must wait for a write.
  for (int i = 0; i < 20; ++i) {
    ASSERT_EQ(store().take(imsi(1), 256).size(), 256);
  }
  const std::array both{imsi(1), imsi(2)};
  ASSERT_EQ(transaction->find(both).value().size(), 1);
  EXPECT_EQ(transaction->find(both).value()[0].credentials.k, set1::k);
  ASSERT_TRUE(transaction->commit([](std::size_t /*done*/) {}));
  transaction.reset();

  EXPECT_THAT(created.get_future().get(), FailsWith(Code::conflict, ""));
  EXPECT_THAT(store().take(imsi(1)), ElementsAre(20 * 256 + 1));
}

}  // namespace
}  // namespace quintet::test
