#include "storage/rocks/row_map.hpp"

#include "support/values.hpp"

namespace quintet::test {
namespace {

TEST(RowMap, BehavesAsAPlainMapThroughGrowthAndErasure) {
  std::mt19937 random(1);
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
      rows.insert(which).sqn = plain[which] = step;
    }
    ASSERT_EQ(rows.size(), plain.size());
  }
}

}  // namespace
}  // namespace quintet::test
