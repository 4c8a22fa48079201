#include "auc/clients/rate_limiter.hpp"

#include "auc/base/penalty_pacer.hpp"
#include "support/property.hpp"
#include "support/values.hpp"

namespace quintet::test {
namespace {

using namespace std::chrono_literals;
using auc::Code;
using auc::Limit;
using auc::RateLimiter;

constexpr auc::Clock::time_point start{1h};

TEST(RateLimiter, TheQuickChargeAgreesWithTheGeneralOne) {
  check([] {
    const auc::Rates rates{.client = pick(0U, 8U), .subscriber = pick(0U, 3U)};
    RateLimiter quick(rates);
    RateLimiter general(rates);
    auc::Clock::time_point now = start;
    for (int step = 0; step < 60; ++step) {
      now += pick(0, 300) * 1ms;
      const auc::Imsi who = imsi(pick(0, 3));
      const unsigned count = pick(1U, 6U);
      const bool is_granted = !general.charge(who, count, now);
      // The first charge makes the tables.
      RC_ASSERT((step == 0 ? !quick.charge(who, count, now) : quick.try_charge(who, count, now)) ==
                is_granted);
    }
  });
}

TEST(RateLimiter, ABucketHoldsTenSecondsAndRefillsAtItsRate) {
  RateLimiter limiter({.client = 0, .subscriber = 2});
  EXPECT_FALSE(limiter.charge(imsi(), 20, start));
  const auc::Refusal refusal = limiter.charge(imsi(), 5, start).value();
  EXPECT_EQ(refusal.limit, Limit::subscriber);
  EXPECT_EQ(refusal.error.code, Code::rate_limited);
  EXPECT_EQ(refusal.error.retry_after, 3s);
  EXPECT_TRUE(limiter.charge(imsi(), 5, start + 2499ms));
  EXPECT_FALSE(limiter.charge(imsi(), 5, start + 2500ms));
}

TEST(RateLimiter, ARefusalTakesNothingFromTheOtherBucket) {
  RateLimiter limiter({.client = 2, .subscriber = 1});
  EXPECT_FALSE(limiter.charge(imsi(1), 10, start));
  for (int i = 0; i < 100; ++i) {
    EXPECT_EQ(limiter.charge(imsi(1), 1, start).value().limit, Limit::subscriber);
  }
  EXPECT_FALSE(limiter.charge(imsi(2), 10, start));
  EXPECT_EQ(limiter.charge(imsi(3), 1, start).value().limit, Limit::client);
}

TEST(RateLimiter, MoreThanABucketHoldsIsInvalidRatherThanLimited) {
  RateLimiter limiter({.client = 0, .subscriber = 1});
  EXPECT_EQ(limiter.charge(imsi(), 11, start).value().error.code, Code::invalid_request);
}

TEST(RateLimiter, AScanOfOtherImsisDoesNotRefillADrainedBucket) {
  RateLimiter limiter({.client = 0, .subscriber = 1});
  EXPECT_FALSE(limiter.charge(imsi(0), 10, start));
  for (unsigned other = 1; other <= 200'000; ++other) {
    ASSERT_FALSE(limiter.charge(imsi(other), 1, start));
  }
  EXPECT_TRUE(limiter.charge(imsi(0), 1, start));
}

TEST(RateLimiter, BehavesAsAPlainTokenBucket) {
  check([] {
    const auto rate = *rc::gen::element<std::int64_t>(1, 4, 25, 100);
    RateLimiter limiter({.client = static_cast<std::uint64_t>(rate), .subscriber = 0});
    std::int64_t thousandths = rate * 10'000;
    auc::Clock::time_point now = start;
    for (int step = 0; step < 100; ++step) {
      const auto pause = pick<std::int64_t>(0, 1000);
      const auto count = pick<std::int64_t>(1, 3 * rate);
      now += std::chrono::milliseconds(pause);
      thousandths = std::min(thousandths + pause * rate, rate * 10'000);
      const bool granted = !limiter.charge(imsi(step), count, now);
      RC_ASSERT(granted == (thousandths >= count * 1000));
      thousandths -= granted ? count * 1000 : 0;
    }
  });
}

TEST(RateLimiter, OneSourceGetsAFifthOfASubscriber) {
  RateLimiter limiter({.client = 0, .subscriber = 1, .source = 100});
  for (std::uint64_t source = 1; source <= 5; ++source) {
    EXPECT_FALSE(limiter.charge(imsi(), 2, start, source));
    EXPECT_EQ(limiter.charge(imsi(), 1, start, source).value().limit, Limit::source_share);
  }
  EXPECT_EQ(limiter.charge(imsi(), 1, start, 6).value().limit, Limit::subscriber);
}

TEST(PenaltyPacer, BooksSlotsInOrderAndCapsTheWait) {
  using namespace std::chrono_literals;
  auc::PenaltyPacer pacer;
  const auto now = auc::Clock::now();
  EXPECT_EQ(pacer.book(3ms, now), 0ms);
  EXPECT_EQ(pacer.book(5ms, now + 1ms), 2ms);
  EXPECT_EQ(pacer.book(1h, now + 1ms), 7ms);
  EXPECT_EQ(pacer.book(1ms, now + 1ms), auc::PenaltyPacer::longest_wait);
  EXPECT_EQ(pacer.book(1ms, now + 11s), 0ms);
}

}  // namespace
}  // namespace quintet::test
