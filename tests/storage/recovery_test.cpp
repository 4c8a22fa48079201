// The RocksDB store through power cuts, failed writes and damage.
#include <fstream>
#include <thread>

#include "faulty_disk.hpp"
#include "storage/storage_error.hpp"
#include "support/card.hpp"
#include "sync_store.hpp"

namespace quintet::test {
namespace {

namespace fs = std::filesystem;
using auc::Code;
using storage::StorageError;
using testing::HasSubstr;
using testing::ThrowsMessage;

class Recovery : public testing::Test {
 protected:
  storage::RocksOptions options(std::uint64_t window = 8) const {
    storage::RocksOptions options = directory.options();
    options.window = window;
    options.env = disk.env();
    return options;
  }

  /// Runs `work` on the store, and then lets nothing more reach the disk.
  void crash_after(const storage::RocksOptions& options, auto work) {
    {
      SyncStore store(options);
      work(store);
      disk.fail_after(0);
    }
    disk.lose_power(0);
  }

  TemporaryDirectory directory;
  FaultyDisk disk;
};

// Mixed work, and a record of what the store has acknowledged.
class Workload {
 public:
  /// Stops at the first refusal.
  void run(SyncStore& store, std::mt19937& random) {
    for (int i = 0; i < 25 && step(store, random); ++i) {
    }
  }

  void check(SyncStore& store) const {
    for (const auto& [number, known] : subscribers_) {
      const auc::Subscriber found = store.find(imsi(number)).value();
      EXPECT_GE(found.sqn >> 5, known.seq) << "subscriber " << number;
      EXPECT_GE(found.profile.name.size(), known.edits) << "subscriber " << number;
    }
  }

 private:
  struct Known {
    std::uint64_t seq = 0;
    std::size_t edits = 0;
  };

  bool step(SyncStore& store, std::mt19937& random) {
    const unsigned number = random() % 3;
    if (!subscribers_.contains(number)) {
      const auc::Result<> created = store.create({subscriber(number)});
      return (created || created.error().code == Code::conflict) &&
             subscribers_.try_emplace(number).second;
    }
    Known& known = subscribers_[number];
    switch (random() % 8) {
      case 0:
        return store.patch(imsi(number), {.name = std::string(known.edits + 1, 'x')})
            .map([&](const auto& /*updated*/) { ++known.edits; })
            .has_value();
      case 1:
        return resync(store, number, known.seq + 100);
      default:
        const std::vector<std::uint64_t> seqs = store.take(imsi(number), 1 + random() % 10);
        for (const std::uint64_t seq : seqs) {
          EXPECT_GT(seq, std::exchange(known.seq, seq));
        }
        return !seqs.empty();
    }
  }

  bool resync(SyncStore& store, unsigned number, std::uint64_t seq_ms) {
    const auc::SyncFailure failure = sync_failure(seq_ms << 5);
    const bool done = !store.reserve({.imsi = imsi(number), .sync_failure = &failure}).error;
    subscribers_[number].seq = done ? seq_ms : subscribers_[number].seq;
    return done;
  }

  std::map<unsigned, Known> subscribers_;
};

// One store lives through all the cuts, which fall on its start, its work and its stop in turn.
TEST_F(Recovery, APowerCutAtAnyWriteOrSyncRepeatsNoSeqAndLosesNoChange) {
  std::mt19937 random(1);
  Workload workload;
  int cuts = 0;
  for (bool was_cut = true; was_cut; ++cuts) {
    disk.fail_after(cuts);
    try {
      SyncStore store(options());
      workload.run(store, random);
    } catch (const StorageError& fault) {
      ASSERT_TRUE(disk.has_failed()) << fault.what();
    }
    was_cut = disk.has_failed();
    disk.lose_power(cuts % 3 / 2.0);
    crash_after(options(), [&](SyncStore& store) { workload.check(store); });
    ASSERT_FALSE(HasFailure()) << "cut at operation " << cuts;
  }
  EXPECT_GT(cuts, 40);
}

// Each import renames subscriber 0, whose counter is in use, and adds five more.
TEST_F(Recovery, APowerCutAtAnyWriteOrSyncLeavesAllOfAnImportOrNone) {
  crash_after(options(), [](SyncStore& store) { ASSERT_TRUE(store.create({subscriber(0)})); });
  std::uint64_t last = 0;
  int cuts = 0;
  for (bool is_done = false; !is_done; ++cuts) {
    std::vector<auc::Subscriber> file{subscriber(0)};
    for (int i = 1; i <= 5; ++i) {
      file.push_back(subscriber(10 * cuts + i));
    }
    file[0].profile.name = std::to_string(cuts);
    {
      SyncStore store(options());
      EXPECT_GT(store.take(imsi(0)).at(0), last);
      last = store.take(imsi(0), 3).back();
      disk.fail_after(cuts);
      is_done = store.import(file).has_value();
      disk.fail_after(0);
    }
    disk.lose_power(cuts % 3 / 2.0);
    crash_after(options(), [&](SyncStore& store) {
      const bool is_in = store.find(imsi(0)).value().profile.name == std::to_string(cuts);
      EXPECT_TRUE(is_in || !is_done);
      for (const auc::Subscriber& each : std::span(file).subspan(1)) {
        EXPECT_EQ(store.find(each.imsi).has_value(), is_in) << "cut at operation " << cuts;
      }
    });
  }
  EXPECT_GT(cuts, 10);
}

TEST_F(Recovery, AVectorCostsNoWrite) {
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

TEST_F(Recovery, SkipsTheWindowOfTheRunThatDied) {
  crash_after(options(1000), [](SyncStore& store) {
    ASSERT_TRUE(store.create({subscriber()}));
    ASSERT_EQ(store.take(imsi(), 256).back(), 256);
  });
  EXPECT_EQ(SyncStore(options(8)).take(imsi()).at(0), 1001);
}

TEST_F(Recovery, ALoweredCounterStaysLowered) {
  crash_after(options(), [](SyncStore& store) {
    ASSERT_TRUE(store.create({subscriber(1, 1ULL << 40)}));
    const auc::SyncFailure failure = sync_failure(0x20);
    ASSERT_TRUE(store.reserve({.imsi = imsi(), .sync_failure = &failure}).moved());
  });
  EXPECT_EQ(SyncStore(options()).take(imsi()).at(0), 1 + 8 + 1);
}

TEST_F(Recovery, AfterAFailedWriteNothingIsServedUntilTheDiskWorks) {
  SyncStore store(options());
  ASSERT_TRUE(store.create({subscriber(1), subscriber(2)}));
  const std::uint64_t last = store.take(imsi(1), 3).back();
  disk.fail_after(0);
  EXPECT_THAT(store.patch(imsi(2), {.name = "lost"}), FailsWith(Code::unavailable, ""));
  EXPECT_FALSE(store->health());
  EXPECT_EQ(store.reserve({.imsi = imsi(1), .seq_count = 1}).error.value().code, Code::unavailable);

  disk.mend();
  while (!store->health()) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  EXPECT_GT(store.take(imsi(1)).at(0), last);
}

struct Damage {
  const char* name;
  void (*inflict)(const fs::path& log);
};

void overwrite(const fs::path& file, std::streamoff at, const std::string& bytes) {
  std::fstream(file, std::ios::in | std::ios::out | std::ios::binary).seekp(at) << bytes;
}

class DamagedLog : public Recovery, public testing::WithParamInterface<Damage> {};
INSTANTIATE_TEST_SUITE_P(
    , DamagedLog,
    testing::Values(Damage{"InARecord", [](const fs::path& log) { overwrite(log, 20, "damage"); }},
                    Damage{"InALength", [](const fs::path& log) { overwrite(log, 5, "\x10"); }},
                    Damage{"Zeroed",
                           [](const fs::path& log) { overwrite(log, 0, std::string(512, '\0')); }},
                    Damage{"CutShort", [](const fs::path& log) { resize_file(log, 90); }},
                    Damage{"Deleted", [](const fs::path& log) { remove(log); }}),
    [](const auto& each) { return each.param.name; });

TEST_P(DamagedLog, StopsEveryStartUntilItsLossIsAccepted) {
  crash_after(options(), [](SyncStore& store) { ASSERT_TRUE(store.create({subscriber()})); });
  std::uint64_t last = 0;
  crash_after(options(), [&](SyncStore& store) {
    for (int i = 0; i < 20; ++i) {
      last = store.take(imsi(), 100).back();
    }
  });
  for (const fs::path& file : fs::directory_iterator(directory / "db")) {
    if (file.extension() == ".log" && file_size(file) > 100) {
      GetParam().inflict(file);
    }
  }

  for (int start = 0; start < 2; ++start) {
    EXPECT_THAT([&] { SyncStore{options()}; },
                ThrowsMessage<StorageError>(HasSubstr("--accept-damaged-log")));
  }
  storage::RocksOptions accepting = options();
  accepting.accept_damaged_log = true;
  crash_after(accepting, [](SyncStore& /*store*/) {});
  EXPECT_GT(SyncStore(options()).take(imsi()).at(0), last);
}

}  // namespace
}  // namespace quintet::test
