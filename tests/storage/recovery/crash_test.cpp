// Tests how the RocksDB store recovers from a crash and from a failed write.
#include "crash.hpp"

#include <fstream>
#include <thread>

#include "support/card.hpp"

namespace quintet::test {
namespace {

using auc::Code;

TEST_F(Crash, AVectorCostsNoWrite) {
  SyncStore store(options(1024));
  std::vector<auc::Subscriber> subscribers;
  std::generate_n(std::back_inserter(subscribers), 1000,
                  [&] { return subscriber(subscribers.size()); });
  ASSERT_TRUE(store.create(subscribers));
  const long syncs = disk.syncs();
  for (const auc::Subscriber& each : subscribers) {
    ASSERT_EQ(store.take(each.imsi, 100).size(), 100);
  }
  EXPECT_EQ(disk.syncs(), syncs);
}

TEST_F(Crash, SkipsTheWindowOfTheRunThatDied) {
  crash_after(options(1000), [](SyncStore& store) {
    ASSERT_TRUE(store.create({subscriber()}));
    ASSERT_EQ(store.take(imsi(), 256).back(), 256);
  });
  EXPECT_EQ(SyncStore(options(8)).take(imsi()).at(0), 1001);
}

TEST_F(Crash, KeepsAKeyAndAFolderThatNobodyHadSynced) {
  const storage::RocksOptions usual = options();
  std::ofstream(usual.master_key_file) << std::string(64, 'a');
  create_directory(usual.directory);
  crash_after(usual, [](SyncStore& store) { ASSERT_TRUE(store.create({subscriber()})); });
  EXPECT_TRUE(SyncStore(usual).find(imsi()));
}

TEST_F(Crash, ALoweredCounterStaysLowered) {
  crash_after(options(), [](SyncStore& store) {
    ASSERT_TRUE(store.create({subscriber(1, 1ULL << 40)}));
    const auc::SyncFailure failure = sync_failure(0x20);
    ASSERT_TRUE(store.reserve({.imsi = imsi(), .sync_failure = &failure}).moved());
  });
  EXPECT_EQ(SyncStore(options()).take(imsi()).at(0), 1 + 8 + 1);
}

TEST_F(Crash, AfterAFailedWriteNothingIsServedUntilTheDiskWorks) {
  SyncStore store(options());
  ASSERT_TRUE(store.create({subscriber(1), subscriber(2)}));
  const std::uint64_t last = store.take(imsi(1), 3).back();
  disk.plan({.after = 0});
  EXPECT_THAT(store.patch(imsi(2), {.name = "lost"}), FailsWith(Code::unavailable, ""));
  EXPECT_FALSE(store->health());
  EXPECT_EQ(store.reserve({.imsi = imsi(1), .seq_count = 1}).error.value().code, Code::unavailable);

  disk.repair();
  while (!store->health()) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  EXPECT_GT(store.take(imsi(1)).at(0), last);
}

}  // namespace
}  // namespace quintet::test
