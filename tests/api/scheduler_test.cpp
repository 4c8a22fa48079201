#include "api/net/scheduler.hpp"

#include "harness/test_services.hpp"

namespace quintet::test {
namespace {

using namespace std::chrono_literals;

// Time passes here only when a task says that it has used some, and when the strangers rest.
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
  class SleepingLoop final : public auc::Executor {
   public:
    explicit SleepingLoop(ManualExecutor& loop) : loop_(loop) {}
    bool is_current() override { return true; }
    void post(std::function<void()> work) override { loop_.post(std::move(work)); }
    void after(auc::Clock::duration time, std::function<void()> work) override {
      now += time;
      post(std::move(work));
    }

   private:
    ManualExecutor& loop_;
  };

  const auc::Clock::time_point end_ = now + 1s;
  ManualExecutor loop_;
  SleepingLoop sleeping_loop_{loop_};
  net::Scheduler scheduler_{sleeping_loop_, [] { return now; }};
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
    flood(connection_of(address(1 + i % 20)), 10us, totals[2]);
  }
  run();
  EXPECT_NEAR(seconds(totals[0]), 0.5, 0.01);
  EXPECT_NEAR(seconds(totals[1]), 0.5 / 21, 0.001);
}

TEST_F(Scheduling, AnAddressThatNamesNoClientLeavesTheLoopMostlyIdleForTheClients) {
  auc::Clock::duration total{};
  const auto flooder = connection_of(address(1));
  const auto modest = connection_of(1U);
  const auc::Clock::time_point start = now;
  for (int i = 0; i < 2000; ++i) {
    flooder->post([&] {
      now += 1ms;
      total += 1ms;
      modest->post([] {});
    });
  }
  run();
  EXPECT_NEAR(seconds(total) / seconds(now - start), 0.25, 0.01);
}

TEST_F(Scheduling, AnAddressThatNamesNoClientGetsUnder10000PiecesOfLongWorkASecond) {
  const auto flooder = connection_of(address(1));
  const auto modest = connection_of(1U);
  for (int i = 0; i < 10; ++i) {
    flooder->charge(5ms);  // This uses up the time that is free.
  }
  run();
  const auc::Clock::time_point start = now;
  for (int i = 0; i < 1000; ++i) {
    modest->post([] {});
    flooder->post_low_priority([] { now += 5us; });
    run();
  }
  EXPECT_NEAR(seconds(now - start), 0.12, 0.001);
}

TEST_F(Scheduling, AClientThatConnectsForEachRequestCausesNoRest) {
  const auto acceptor = connection_of(net::listener);
  const auc::Clock::time_point start = now;
  for (int i = 0; i < 200; ++i) {
    const auto connection = connection_of(address(1));
    acceptor->post([] { now += 1ms; });
    connection->post([=] {
      now += 1ms;
      connection->charge_to(1U);
      connection->post([] {});
    });
    run();
  }
  EXPECT_EQ(now - start, 400ms);
}

TEST_F(Scheduling, StrangersDoNotRestWhileNoClientIsActive) {
  auc::Clock::duration total{};
  flood(connection_of(address(1)), 1ms, total);
  run();
  EXPECT_EQ(total, 1s);
}

TEST_F(Scheduling, WorkOnAnotherThreadMakesTheStrangersRestToo) {
  const auto stranger = connection_of(address(1));
  const auto client = connection_of(1U);
  const auc::Clock::time_point start = now;
  for (int i = 0; i < 10; ++i) {
    client->post([] {});
    stranger->charge(10ms);
    run();
  }
  EXPECT_EQ(now - start, 5 * 30ms);  // The first 50 ms are free.
}

TEST_F(Scheduling, PeersThatNameThemselvesShareTheTimeOfTheirAddress) {
  std::array<auc::Clock::duration, 3> totals{};
  flood(connection_of(net::PeerAt(address(1), 1)), 10us, totals[0]);
  for (auc::ClientId name = 2; name < 52; ++name) {
    flood(connection_of(net::PeerAt(address(2), name)), 10us, totals[name == 2 ? 1 : 2]);
  }
  run();
  EXPECT_NEAR(seconds(totals[0]), 0.5, 0.01);
  EXPECT_NEAR(seconds(totals[1]), 0.01, 0.001);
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
