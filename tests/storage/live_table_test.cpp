#include "storage/rocks/live_table.hpp"

#include <thread>

#include "support/card.hpp"
#include "support/property.hpp"
#include "support/values.hpp"

namespace quintet::test {
namespace {

using storage::LiveTable;

TEST(LiveTable, BehavesAsAPlainMapThroughGrowthAndErasure) {
  std::mt19937 random(1);
  LiveTable table(1024);
  const auc::Credentials credentials = subscriber().credentials;
  std::map<auc::Imsi, std::uint64_t> plain;
  for (std::uint64_t step = 1; step < 300'000; ++step) {
    const auc::Imsi which = imsi(random() % (1 + step / 4));
    const std::optional<auc::Sqn> sqn = table.sqn(which);
    ASSERT_EQ(sqn.has_value(), plain.contains(which));
    if (sqn && random() % 2 == 0) {
      ASSERT_EQ(table.erase(which).sqn, plain[which]);
      plain.erase(which);
    } else {
      table.load(which, credentials, plain[which] = step);
    }
  }
  EXPECT_EQ(table.size(), plain.size());
  EXPECT_GT(plain.size(), storage::huge_page_bytes / sizeof(storage::Row));
}

TEST(LiveTable, AnEditHasTheCounterWrittenOnlyIfTheDiskLacksIt) {
  LiveTable table(1024);
  auc::Subscriber card = subscriber();
  const auto put = [&] {
    table.put(card.imsi, [&](const auc::Subscriber* /*live*/) { return &card; });
  };
  const auto is_written_after_put = [&] {
    put();
    return table.snapshot(card.imsi).value().changed;
  };
  EXPECT_TRUE(is_written_after_put());
  card.credentials.enabled = false;
  EXPECT_FALSE(is_written_after_put());
  card.credentials.scheme.ind_bits = 4;
  EXPECT_TRUE(is_written_after_put());
  card.sqn += 32;
  put();
  EXPECT_TRUE(is_written_after_put());
}

TEST(LiveTable, LosesNoSqnThatOtherThreadsTakeWhileItGrows) {
  constexpr std::uint64_t watched = 40;
  LiveTable table(1024);
  const auc::Credentials credentials = subscriber().credentials;
  for (std::uint64_t number = 0; number < watched; ++number) {
    table.load(imsi(number), credentials, 0);
  }
  table.open();
  std::atomic<std::uint64_t> rounds = 0;
  {
    const auto take = [&](const std::stop_token& stop) {
      for (; !stop.stop_requested(); ++rounds) {
        auc::ReservationBatch batch;
        for (std::uint64_t number = 0; number < watched; ++number) {
          batch.add({imsi(number)});
        }
        batch.prepare(0);
        table.reserve(batch, milenage::Kernel::fastest());
      }
    };
    const std::array takers{std::jthread(take), std::jthread(take)};
    for (std::uint64_t number = watched; number < 100'000; ++number) {
      table.load(imsi(number), credentials, 0);
    }
  }
  for (std::uint64_t number = 0; number < watched; ++number) {
    EXPECT_EQ(credentials.scheme.seq(table.sqn(imsi(number)).value()), rounds.load());
  }
}

TEST(LiveTable, TellsApartTwoImsisWithTheSameHashInItsIndex) {
  // The index sees the top four bits of the hash, and the bottom 32.
  std::unordered_map<std::uint64_t, auc::Imsi> seen;
  std::array<auc::Imsi, 2> pair;
  for (std::uint64_t number = 0; pair[0] == pair[1]; ++number) {
    const auc::Imsi next = imsi(number);
    pair = {seen.try_emplace(next.hash() & 0xf000'0000'ffff'ffff, next).first->second, next};
  }
  LiveTable table(1024);
  table.open();
  const auto base_of_the_second = [&] {
    auc::ReservationBatch batch;
    batch.add({pair[1]});
    batch.prepare(0);
    table.reserve(batch, milenage::Kernel::fastest());
    return batch.error(0) ? std::nullopt : std::optional(batch.reservation(0).base);
  };
  table.load(pair[0], subscriber().credentials, 320);
  EXPECT_EQ(base_of_the_second(), std::nullopt);
  table.load(pair[1], subscriber().credentials, 640);
  EXPECT_EQ(base_of_the_second(), 640U);
  EXPECT_EQ(table.erase(pair[0]).sqn, 320U);
  EXPECT_EQ(base_of_the_second(), 672U);
}

auc::Subscriber any_row(std::uint64_t number) {
  auc::Subscriber row{.imsi = imsi(number), .credentials = subscriber().credentials};
  row.credentials.scheme.ind_bits = static_cast<std::uint8_t>(pick(0, 6));
  row.credentials.res_bytes = static_cast<std::uint8_t>(pick(4, 8));
  row.credentials.amf = {static_cast<std::uint8_t>(pick(0, 255)), 7};
  row.credentials.enabled = pick(0, 5) > 0;
  row.credentials.algorithm = pick(0, 5) > 0 ? auc::Algorithm::milenage : auc::Algorithm::xor_2g;
  row.sqn = pick(0, 3) > 0 ? pick(0, 5000) : auc::max_sqn - pick(0, 500);
  return row;
}

auto outcome_of(const auc::SqnReservation& each) {
  const auc::Credentials& card = each.credentials;
  return each.error ? each.error->detail
                    : fmt::format("{} {} {} {} {} {} {}", each.base, auc::to_hex(card.k.expose()),
                                  auc::to_hex(card.opc.expose()), auc::to_hex(card.amf),
                                  card.scheme.ind_bits, card.res_bytes, each.moved());
}

TEST(LiveTable, ABatchGetsWhatAllocatingOneAtATimeGives) {
  const auc::SyncFailure failure = sync_failure(64'000);
  check([&] {
    LiveTable table(1024);
    table.open();
    std::map<auc::Imsi, auc::Subscriber> plain;
    for (std::uint64_t number = 0; number < 8; ++number) {
      const auc::Subscriber& row = plain[imsi(number)] = any_row(number);
      table.load(row.imsi, row.credentials, row.sqn);
    }
    std::mt19937 random(pick(0, 1'000'000));
    auc::ReservationBatch batch;
    auc::ReservationBatch copy;
    for (int left = pick(0, 9) == 0 ? 2100 : pick(1, 40); left > 0; --left) {
      auc::VectorRequest request{.imsi = imsi(random() % 9),
                                 .type = static_cast<auc::VectorType>(random() % 2),
                                 .count = static_cast<unsigned>(random() % 4),
                                 .needs_long_res = random() % 8 == 0,
                                 .needs_short_res = random() % 2 == 0};
      request.resync = random() % 20 == 0 ? std::optional(failure) : std::nullopt;
      const bool is_refused = random() % 20 == 0;
      for (auc::ReservationBatch* const each : {&batch, &copy}) {
        each->add(request);
        if (is_refused) {
          each->refuse(each->size() - 1, {auc::Code::forbidden, "refused before"});
        }
      }
    }
    batch.prepare(pick(0U, 70U));
    copy.prepare(batch.ind());
    table.reserve(batch, milenage::Kernel::fastest());

    std::size_t i = 0;
    for (auc::SqnReservation& expected : copy.set_all_aside()) {
      if (const auto row = plain.find(expected.imsi); !expected.error && row == plain.end()) {
        expected.error = auc::unknown_subscriber(expected.imsi);
      } else if (!expected.error) {
        expected.credentials = row->second.credentials;
        allocate_sqns(expected, row->second.sqn, milenage::Kernel::fastest());
      }
      RC_ASSERT(outcome_of(batch.reservation(i++)) == outcome_of(expected));
    }
    for (const auto& [who, row] : plain) {
      RC_ASSERT(table.sqn(who).value() == row.sqn);
    }
  });
}

}  // namespace
}  // namespace quintet::test
