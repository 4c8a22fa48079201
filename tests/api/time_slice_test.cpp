#include "api/net/time_slice.hpp"

#include <gtest/gtest.h>

namespace quintet::net {
namespace {

using namespace std::chrono_literals;

class TimeSliceTest : public testing::Test {
 protected:
  Clock::duration after(Clock::duration wait) {
    timer_.begin_wait(now_);
    const Clock::time_point start = now_ + wait;
    now_ = timer_.begin_slice(start);
    return now_ - start;
  }

 private:
  TimeSlice timer_;
  Clock::time_point now_{1h};
};

TEST_F(TimeSliceTest, GetsAThirdOfABusyThread) {
  after(600us);
  EXPECT_EQ(after(600us), 300us);
  EXPECT_EQ(after(600us), 300us);
}

TEST_F(TimeSliceTest, DoesNotGrowAfterOneStall) {
  after(4us);
  EXPECT_EQ(after(50ms), 2us);
  EXPECT_EQ(after(4us), 2us);
}

TEST_F(TimeSliceTest, NeverPassesAMillisecond) {
  after(1s);
  EXPECT_EQ(after(1s), 1ms);
}

}  // namespace
}  // namespace quintet::net
