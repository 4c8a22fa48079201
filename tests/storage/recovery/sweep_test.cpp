// A fault at each call of a store's life in turn.
#include <thread>

#include "support/long_form.hpp"
#include "workload.hpp"

namespace quintet::test {
namespace {

struct PowerCut {};

// Runs `trial` with each number of calls, until its fault comes too late to strike. The short form
// tries one number in `stride`.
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

// Whether the planned cut came before the end of `work`. In any case, the power is then lost.
bool is_cut(FaultyDisk& disk, long calls, Tear tear, bool keeps_names, auto work) {
  disk.plan({.after = calls});
  try {
    work();
  } catch (const PowerCut&) {
    EXPECT_TRUE(disk.has_failed()) << "the store refuses to work";
  }
  disk.mend();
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
    is_cut(disk, static_cast<long>(random() % 80), tear, keeps_names, check);  // in its recovery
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
        disk.mend();
      }
    });
    disk.plan({.after = calls, .once = GetParam(), .of_reads = true});
    workload.run();
    disk.mend();
    disk.restore_power(Tear::dropped);
    workload.check();
    return disk.has_failed();
  });
}

}  // namespace
}  // namespace quintet::test
