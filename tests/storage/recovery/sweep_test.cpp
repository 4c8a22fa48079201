// Runs a store's whole life cycle many times, each time with a fault at a different file call.
#include <thread>

#include "support/long_form.hpp"
#include "workload.hpp"

namespace quintet::test {
namespace {

struct PowerCut {};

// Runs `trial` with an increasing number of calls before the fault, until it returns false because
// the workload ended first. The long form tries every number, and the short form tries one in
// `stride` on average.
void sweep(long stride, const std::function<bool(long calls)>& trial) {
  std::mt19937 random(1);
  long trials = 0;
  for (long calls = 0; trial(calls); ++trials) {
    ASSERT_FALSE(testing::Test::HasFailure()) << "with a fault after " << calls << " calls";
    calls += is_long_form() ? 1 : 1 + static_cast<long>(random() % (2 * stride - 1));
  }
  EXPECT_GT(trials, 10);
  fmt::print("{} faults\n", trials);
}

// Runs `work` with a power cut planned after `calls` calls, and returns whether it came before
// `work` ended. Either way, the disk then loses its unsynced data as `tear` says.
bool is_cut(FaultyDisk& disk, long calls, Tear tear, bool keeps_names, auto work) {
  disk.plan({.after = calls});
  try {
    work();
  } catch (const PowerCut&) {
    EXPECT_TRUE(disk.has_failed()) << "the store refuses to work";
  }
  disk.repair();
  disk.restore_power(tear, keeps_names);
  return disk.has_failed();
}

class PowerCuts : public testing::TestWithParam<std::tuple<Tear, bool>> {};
INSTANTIATE_TEST_SUITE_P(, PowerCuts, testing::Combine(testing::ValuesIn(tears), testing::Bool()));

TEST_P(PowerCuts, RepeatNoSeqAndLoseNoChange) {
  const Tear tear = std::get<0>(GetParam());
  const bool keeps_names = std::get<1>(GetParam());
  std::mt19937 random(static_cast<unsigned>(tear));
  sweep(25, [&](long calls) {
    FaultyDisk disk;
    Workload workload(disk, 1, [] { throw PowerCut(); });
    const auto check = [&] { workload.check(); };
    const bool was_cut = is_cut(disk, calls, tear, keeps_names, [&] { workload.run(); });
    // The second cut comes during the recovery from the first.
    is_cut(disk, static_cast<long>(random() % 80), tear, keeps_names, check);
    is_cut(disk, LONG_MAX, tear, keeps_names, check);
    return was_cut;
  });
}

class FailedCalls : public testing::TestWithParam<bool> {};
INSTANTIATE_TEST_SUITE_P(, FailedCalls, testing::Bool(),
                         [](const auto& each) { return each.param ? "Once" : "FromThenOn"; });

TEST_P(FailedCalls, RepeatNoSeqAndLoseNoChangeAndServiceReturns) {
  sweep(40, [&](long calls) {
    FaultyDisk disk;
    int refusals = 0;
    Workload workload(disk, 2, [&] {
      if (!disk.has_failed() || ++refusals > 10'000 || HasFailure()) {
        throw std::logic_error(fmt::format("no service, with a fault after {} calls", calls));
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
      if (refusals == 5) {
        disk.repair();
      }
    });
    disk.plan({.after = calls, .once = GetParam(), .of_reads = true});
    workload.run();
    disk.repair();
    disk.restore_power(Tear::dropped);
    workload.check();
    return disk.has_failed();
  });
}

}  // namespace
}  // namespace quintet::test
