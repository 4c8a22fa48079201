// Tests how the RocksDB store starts when its files have been damaged.
#include <fstream>

#include "auc/aka/sqn.hpp"
#include "crash.hpp"
#include "storage/rocks/layout.hpp"
#include "storage/rocks/store_directory.hpp"
#include "support/long_form.hpp"

namespace quintet::test {
namespace {

namespace fs = std::filesystem;
using storage::StorageError;
using testing::HasSubstr;
using testing::ThrowsMessage;

void overwrite(const fs::path& file, std::size_t at, const std::string& bytes) {
  std::fstream(file, std::ios::in | std::ios::out | std::ios::binary)
          .seekp(static_cast<std::streamoff>(at))
      << bytes;
}

std::string flipped(std::string bytes, std::size_t at) {
  bytes.at(at) = static_cast<char>(bytes.at(at) ^ 1 << at % 8);
  return bytes;
}

// Sets up a crashed store. Its subscriber is in a table file, while that subscriber's latest
// counter and an edit are only in the write-ahead log.
class Damage : public Crash {
 protected:
  Damage() {
    crash_after(options(), [](SyncStore& store) { ASSERT_TRUE(store.create({subscriber()})); });
    crash_after(options(), [&](SyncStore& store) {
      for (int i = 0; i < 4; ++i) {
        last = store.take(imsi(), 100).back();
      }
      ASSERT_TRUE(store.patch(imsi(), {.name = "edited"}));
    });
  }

  std::map<fs::path, std::string> files() const {
    std::map<fs::path, std::string> all;
    for (const fs::path& file : fs::directory_iterator(disk / "db")) {
      all[file] = storage::read_file(file, SIZE_MAX).value();
    }
    return all;
  }

  fs::path newest(std::string_view extension) const {
    fs::path found;
    for (const auto& [file, content] : files()) {
      found = file.extension() == extension ? file : found;
    }
    return found;
  }

  fs::path log() const { return newest(".log"); }

  void expect_whole(SyncStore store) const {
    const auc::SqnReservation reservation = store.reserve({.imsi = imsi(), .seq_count = 1});
    EXPECT_GE(reservation.credentials.scheme.seq(reservation.base), last);
    EXPECT_EQ(reservation.credentials.k, set1::k);
    EXPECT_EQ(reservation.credentials.opc, set1::opc);
    EXPECT_EQ(store.find(imsi()).value().profile.name, "edited");
  }

  std::uint64_t last = 0;
};

class FlippedByte : public Damage, public testing::WithParamInterface<const char*> {};
INSTANTIATE_TEST_SUITE_P(, FlippedByte,
                         testing::Values("log", "sst", "MANIFEST", "CURRENT", "SYNCED", "FORMAT"),
                         [](const auto& each) { return each.param; });

TEST_P(FlippedByte, StopsTheStartByNameOrDoesNoHarm) {
  const std::map<fs::path, std::string> whole = files();
  int flips = 0;
  int refusals = 0;
  for (const auto& [file, content] : whole) {
    const bool is_chosen = file.filename().string().find(GetParam()) != std::string::npos;
    const std::size_t stride = is_long_form() ? 1 : 1 + content.size() / 40;
    for (std::size_t at = 0; is_chosen && at < content.size(); at += stride, ++flips) {
      SCOPED_TRACE(fmt::format("byte {} of {}", at, file.string()));
      remove_all(disk / "db");
      create_directory(disk / "db");
      for (const auto& [each, bytes] : whole) {
        std::ofstream(each) << (each == file ? flipped(bytes, at) : bytes);
      }
      // This makes the disk close its handles to the files of the previous iteration.
      disk.restore_power(Tear::kept, true);
      try {
        expect_whole(SyncStore(options()));
      } catch (const StorageError& fault) {
        ++refusals;
        EXPECT_THAT(fault.what(), testing::AnyOf(HasSubstr(file.filename()), HasSubstr("damaged")));
      }
    }
  }
  EXPECT_GT(refusals, 0);
  fmt::print("{} flips, {} refused\n", flips, refusals);
}

// The top bit of a block's last byte says that the block has a hash index. If it has none, an
// assertion fails inside RocksDB.
TEST_F(Damage, InATablesPropertiesStopsTheStartWithNoAbort) {
  const fs::path table = newest(".sst");
  const std::size_t next_block = files().at(table).rfind("rocksdb.properties") - 3;
  constexpr std::size_t block_trailer = 5;
  overwrite(table, next_block - block_trailer - 1, "\x80");
  EXPECT_THAT([&] { SyncStore{options()}; },
              ThrowsMessage<StorageError>(HasSubstr(table.filename())));
}

// The damaged record is written through RocksDB, so its checksums are valid and only the seal can
// reveal the damage.
TEST_F(Damage, InASealedRecordStopsTheStartAndNamesTheSubscriber) {
  const storage::RocksOptions usual = options();
  {
    const auto database = storage::StoreDirectory(usual).open_database();
    const std::string key = storage::layout::subscriber_key(imsi());
    storage::Batch batch;
    batch.put(key, flipped(database->get(key).value(), 40));
    database->write(batch);
  }
  EXPECT_THAT([&] { SyncStore{usual}; }, ThrowsMessage<StorageError>(HasSubstr(imsi().text())));
}

TEST_F(Damage, PastTheLastAcknowledgedWriteIsATornEnd) {
  overwrite(log(), file_size(log()), "half of a record");
  expect_whole(SyncStore(options()));
  EXPECT_LT(SyncStore(options()).take(imsi()).at(0), last + 100);
}

TEST_F(Damage, ThatCannotBeToldFromATornEndJumpsTheCounters) {
  remove(disk / "db/SYNCED");
  resize_file(log(), 20);
  EXPECT_GT(SyncStore(options()).take(imsi()).at(0), auc::lost_writes_jump);
}

struct Harm {
  const char* name;
  void (*inflict)(const fs::path& log);
};

class DamagedLog : public Damage, public testing::WithParamInterface<Harm> {};
INSTANTIATE_TEST_SUITE_P(
    , DamagedLog,
    testing::Values(Harm{"InARecord", [](const fs::path& log) { overwrite(log, 20, "damage"); }},
                    Harm{"InALength", [](const fs::path& log) { overwrite(log, 5, "\x10"); }},
                    Harm{"Zeroed",
                         [](const fs::path& log) { overwrite(log, 0, std::string(512, '\0')); }},
                    Harm{"CutShort", [](const fs::path& log) { resize_file(log, 90); }},
                    Harm{"Deleted", [](const fs::path& log) { remove(log); }}),
    [](const auto& each) { return each.param.name; });

TEST_P(DamagedLog, StopsEveryStartUntilItsLossIsAccepted) {
  GetParam().inflict(log());
  const std::map<fs::path, std::string> evidence = files();
  EXPECT_THAT([&] { SyncStore{options()}; },
              ThrowsMessage<StorageError>(HasSubstr("--accept-damaged-log")));
  EXPECT_EQ(files(), evidence);

  storage::RocksOptions accepting = options();
  accepting.accept_damaged_log = true;
  crash_after(accepting, [](SyncStore& /*store*/) {});
  EXPECT_GT(SyncStore(options()).take(imsi()).at(0), last);
}

}  // namespace
}  // namespace quintet::test
