#include "storage/rocks/row_map.hpp"

#include <thread>

#include "support/values.hpp"

namespace quintet::test {
namespace {

TEST(RowMap, BehavesAsAPlainMapThroughGrowthAndErasure) {
  std::mt19937 random(1);
  std::mutex mutex;
  storage::RowMap rows;
  std::map<auc::Imsi, std::uint64_t> plain;
  for (std::uint64_t step = 1; step < 100'000; ++step) {
    const auc::Imsi which = imsi(random() % (1 + step / 20));
    storage::Row* const row = rows.find(which);
    ASSERT_EQ(row != nullptr, plain.contains(which));
    if (row && random() % 2 == 0) {
      ASSERT_EQ(std::uint64_t{row->sqn}, plain[which]);
      rows.erase(*row);
      plain.erase(which);
    } else {
      rows.make_room(mutex);
      rows.insert(which).sqn = plain[which] = step;
    }
    ASSERT_EQ(rows.size(), plain.size());
  }
}

TEST(RowMap, LosesNoChangeThatAnotherThreadMakesWhileItGrows) {
  constexpr std::uint64_t watched = 40;
  std::mutex mutex;
  storage::RowMap rows;
  const auto insert = [&](std::uint64_t number) {
    rows.make_room(mutex);
    const std::lock_guard lock(mutex);
    rows.insert(imsi(number));
  };
  for (std::uint64_t number = 0; number < watched; ++number) {
    insert(number);
  }
  std::uint64_t increments = 0;
  {
    const std::jthread counter([&](const std::stop_token& stop) {
      for (; !stop.stop_requested(); ++increments) {
        const auc::Imsi which = imsi(increments % watched);
        const std::lock_guard lock(mutex);
        ++rows.find(which)->sqn;
      }
    });
    for (std::uint64_t number = watched; number < 100'000; ++number) {
      insert(number);
    }
  }
  std::uint64_t total = 0;
  for (const storage::Row& row : rows.rows()) {
    total += row.sqn;
  }
  EXPECT_EQ(total, increments);
}

}  // namespace
}  // namespace quintet::test
