#include "api/net/scheduler.hpp"

#include "harness/test_services.hpp"

namespace quintet::test {
namespace {

using namespace std::chrono_literals;

// Time passes here only when a task says that it has used some.
class Scheduling : public testing::Test {
 protected:
  std::shared_ptr<net::FairExecutor> connection_of(const net::Party& party) {
    return std::make_shared<net::FairExecutor>(scheduler_, party);
  }

  static net::Address address(std::uint8_t number) { return {{number}}; }

  // Keeps one task of this cost queued for a second, and adds the time that they take to `total`.
  void flood(const std::shared_ptr<net::FairExecutor>& connection, auc::Clock::duration cost,
             auc::Clock::duration& total, bool is_low_priority = false) {
    const auto task = [=, this, &total] {
      now += cost;
      total += cost;
      if (now < end_) {
        flood(connection, cost, total, is_low_priority);
      }
    };
    if (is_low_priority) {
      connection->post_low_priority(task);
    } else {
      connection->post(task);
    }
  }

  void run() {
    loop_.run([] { return true; });
  }

  static double seconds(auc::Clock::duration time) {
    return std::chrono::duration<double>(time).count();
  }

  static inline auc::Clock::time_point now{1h};

 private:
  const auc::Clock::time_point end_ = now + 1s;
  ManualExecutor loop_;
  net::Scheduler scheduler_{loop_, [] { return now; }};
};

TEST_F(Scheduling, ClientsGetEqualTimeWhateverTheirConnectionsAndTasks) {
  std::array<auc::Clock::duration, 2> totals{};
  for (int i = 0; i < 100; ++i) {
    flood(connection_of(1U), 50us, totals[0]);
  }
  flood(connection_of(2U), 5us, totals[1]);
  run();
  EXPECT_NEAR(seconds(totals[0]), 0.5, 0.01);
  EXPECT_NEAR(seconds(totals[1]), 0.5, 0.01);
}

TEST_F(Scheduling, AllStrangersTogetherGetOneShareAndEachAddressAnEqualPartOfIt) {
  std::array<auc::Clock::duration, 3> totals{};
  flood(connection_of(1U), 10us, totals[0]);
  flood(connection_of(address(0)), 10us, totals[1]);
  for (int i = 0; i < 200; ++i) {
    flood(connection_of(address(1 + i % 4)), 10us, totals[2]);
  }
  run();
  EXPECT_NEAR(seconds(totals[0]), 0.5, 0.01);
  EXPECT_NEAR(seconds(totals[1]), 0.1, 0.01);
}

TEST_F(Scheduling, AModestClientGoesBeforeAllOfAFloodsTasks) {
  auc::Clock::duration flooded{};
  const auto flooder = connection_of(address(1));
  const auto modest = connection_of(1U);
  std::vector<auc::Clock::duration> waits;
  for (int i = 0; i < 1000; ++i) {
    flood(flooder, 20us, flooded);
    if (i % 100 == 50) {
      flooder->post([&] { modest->post([&, asked = now] { waits.push_back(now - asked); }); });
    }
  }
  run();
  EXPECT_THAT(waits, testing::AllOf(testing::SizeIs(10), testing::Each(0us)));
}

TEST_F(Scheduling, LowPriorityWorkGetsAThirdOfItsClientsTime) {
  std::array<auc::Clock::duration, 2> totals{};
  flood(connection_of(1U), 5us, totals[0]);
  flood(connection_of(1U), 60us, totals[1], true);
  run();
  EXPECT_NEAR(seconds(totals[1]), 0.33, 0.01);
}

TEST_F(Scheduling, ATaskThatThrowsStopsNoOther) {
  const auto connection = connection_of(1U);
  bool has_run = false;
  connection->post([] { throw std::runtime_error("a bug"); });
  connection->post([&] { has_run = true; });
  EXPECT_THROW(run(), std::runtime_error);
  run();
  EXPECT_TRUE(has_run);
}

}  // namespace
}  // namespace quintet::test
