#include "auc/history/timeline.hpp"

#include "support/values.hpp"

namespace quintet::test {
namespace {

class TimelineMemory : public testing::Test {
 protected:
  void add(const auc::Caller& caller, unsigned first, unsigned count) {
    for (unsigned i = first; i < first + count; ++i) {
      timeline.add(caller, imsi(i), auc::event::Created{});
    }
  }

  unsigned kept(unsigned first, unsigned count) const {
    unsigned found = 0;
    for (unsigned i = first; i < first + count; ++i) {
      found += timeline.of(imsi(i), 1).size();
    }
    return found;
  }

  auc::Timeline timeline{1024};
  const auc::Caller busy{{.ind = 1}, {}};
  const auc::Caller quiet{{.ind = 2}, {}};
};

TEST_F(TimelineMemory, OneClientCanUseItAllAndIsToldOfWhatWasDropped) {
  add(busy, 0, 1024);
  EXPECT_EQ(kept(0, 1024), 1024);
  EXPECT_FALSE(timeline.complete_since());
  add(busy, 1024, 1);
  EXPECT_EQ(kept(0, 1), 0);
  EXPECT_TRUE(timeline.complete_since());
}

TEST_F(TimelineMemory, ABusyClientLeavesAnotherItsShare) {
  add(busy, 10'000, 5000);
  add(quiet, 0, 400);
  add(busy, 10'000, 5000);
  EXPECT_EQ(kept(0, 400), 400);
  EXPECT_EQ(kept(10'000, 5000), 624);
}

}  // namespace
}  // namespace quintet::test
