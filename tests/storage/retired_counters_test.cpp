#include "contract.hpp"

namespace quintet::test {
namespace {

using auc::Force;
using testing::ElementsAre;

TEST_F(StoreContract, ACounterOutlivesARemoval) {
  ASSERT_TRUE(store().create({subscriber()}));
  store().take(imsi(), 5);
  ASSERT_TRUE(store().remove(imsi()));
  restart();
  ASSERT_TRUE(store().create({subscriber()}));
  EXPECT_THAT(store().take(imsi()), ElementsAre(6));
  ASSERT_TRUE(store().remove(imsi()) && store().import(std::vector{subscriber()}));
  EXPECT_THAT(store().take(imsi()), ElementsAre(7));
  ASSERT_TRUE(store().remove(imsi()) && store().create({subscriber(1, 20 << 5)}));
  EXPECT_THAT(store().take(imsi()), ElementsAre(21));
}

TEST_F(StoreContract, EachKHasItsOwnCounterWhateverItsOpc) {
  const auto set_keys = [&](const auc::Key& k, const auc::Key& opc) {
    return store().patch(imsi(), {.k = k, .opc = opc, .sqn = 0}).value().subscriber.sqn >> 5;
  };
  ASSERT_TRUE(store().create({subscriber(1), subscriber(2)}));
  store().take(imsi(), 5);
  EXPECT_EQ(set_keys(set1::k, set1::op), 5);
  EXPECT_EQ(set_keys(set1::op, set1::opc), 0);
  store().take(imsi(), 2);
  EXPECT_EQ(set_keys(set1::k, set1::opc), 5);
  EXPECT_EQ(set_keys(set1::op, set1::op), 2);
  ASSERT_TRUE(store().remove(imsi(2)) && store().create({subscriber(2)}));
  EXPECT_THAT(store().take(imsi(2)), ElementsAre(1));
}

TEST_F(StoreContract, ByForceTheGivenSqnCounts) {
  ASSERT_TRUE(store().create({subscriber()}));
  store().take(imsi(), 5);
  ASSERT_TRUE(store().import(std::vector{subscriber(1, 2 << 5)}, 1, Force::yes));
  EXPECT_THAT(store().take(imsi()), ElementsAre(3));
  ASSERT_TRUE(store().remove(imsi()) && store().create({subscriber()}, Force::yes));
  EXPECT_THAT(store().take(imsi()), ElementsAre(1));
}

TEST_F(StoreContract, ARemovalAndAReturnMayShareACommit) {
  ASSERT_TRUE(store().create({subscriber()}));
  store().take(imsi(), 5);
  {
    const auto holds_edits = store()->begin();
    const auto ignore = [](const auc::Result<>& /*result*/) {};
    for (int round = 0; round < 3; ++round) {
      store()->remove(
          imsi(), [](const auto& /*any*/) { return auc::Result<>(); }, ignore);
      store()->create({subscriber()}, Force::no, ignore);
    }
  }
  ASSERT_TRUE(store().patch(imsi(), {}));
  EXPECT_THAT(store().take(imsi()), ElementsAre(6));
}

TEST_F(StoreContract, OnlyTheOldestRetiredCountersAreDropped) {
  for (unsigned i = 0; i < max_retired_counters + 2; ++i) {
    ASSERT_TRUE(store().create({subscriber(i, 64)}) && store().remove(imsi(i)));
  }
  for (unsigned i = 0; i < max_retired_counters + 2; ++i) {
    ASSERT_TRUE(store().create({subscriber(i)}));
    EXPECT_EQ(store().find(imsi(i)).value().sqn, i < 2 ? 0 : 64) << i;
  }
}

}  // namespace
}  // namespace quintet::test
