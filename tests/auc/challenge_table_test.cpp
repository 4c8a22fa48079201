#include "auc/digest/challenge_table.hpp"

#include "support/values.hpp"

namespace quintet::test {
namespace {

using namespace std::chrono_literals;
using auc::digest::ChallengeId;
using auc::digest::ChallengeTable;

class Challenges : public testing::Test {
 protected:
  ChallengeId add(std::uint64_t subscriber, std::uint64_t source, bool is_shared = false) {
    const ChallengeId id = random_bytes(random);
    table.add(id, {}, {imsi(subscriber), source, is_shared}, now);
    return id;
  }
  bool is_live(const ChallengeId& id) { return table.use(id, 1, "", now).has_value(); }

  ChallengeTable table{{.lifetime = 10s, .in_all = 100, .per_subscriber = 10, .per_source = 30}};
  auc::Clock::time_point now{1h};
  std::mt19937 random{1};
};

TEST_F(Challenges, Expire) {
  const ChallengeId old = add(1, 1);
  now += 5s;
  const ChallengeId young = add(1, 1);
  now += 5s;
  EXPECT_FALSE(is_live(old));
  EXPECT_EQ(table.size(now), 1);
  EXPECT_TRUE(is_live(young));
}

TEST_F(Challenges, AFloodOnOneSubscriberEvictsOnlyItsOwn) {
  // The honest sources sort before and after the flooder's source, 5, in the table's index.
  for (const std::uint64_t honest : {1, 9}) {
    const ChallengeId before = add(1, honest);
    for (int i = 0; i < 50; ++i) {
      add(1, 5);
    }
    const ChallengeId during = add(1, honest);
    const ChallengeId newest = add(1, 5);
    EXPECT_EQ(table.size(now), 10);
    EXPECT_TRUE(is_live(before) && is_live(during) && is_live(newest));
  }
}

TEST_F(Challenges, OneSourceHasABoundUnlessItIsShared) {
  for (int i = 0; i < 200; ++i) {
    add(i, 5);
  }
  EXPECT_EQ(table.size(now), 30);
  for (int i = 0; i < 200; ++i) {
    add(i, 6, true);
  }
  EXPECT_EQ(table.size(now), 100);
}

TEST_F(Challenges, ManyFloodersInAFullTableEvictOnlyEachOther) {
  // The flooders have even numbers, so the honest source is tried at each place among them.
  for (std::uint64_t honest = 1; honest < 20; honest += 2) {
    const ChallengeId before = add(0, honest);
    for (int i = 1; i < 500; ++i) {
      add(i, 2 * (random() % 10));
    }
    const ChallengeId during = add(0, honest);
    for (int i = 1; i < 500; ++i) {
      add(i, 2 * (random() % 10));
    }
    EXPECT_TRUE(is_live(before) && is_live(during)) << honest;
  }
}

}  // namespace
}  // namespace quintet::test
