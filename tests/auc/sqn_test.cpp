// Checks the rules for SQNs against a model of the card.
#include <deque>
#include <set>

#include "auc/aka/sqn_reservation.hpp"
#include "support/card.hpp"
#include "support/property.hpp"
#include "support/published.hpp"
#include "support/values.hpp"

namespace quintet::test {
namespace {

using auc::Code;
using auc::ResyncAction;
using auc::Sqn;
using auc::SqnScheme;

// The network's SQN state for one subscriber.
struct Network {
  auc::SqnReservation reservation(unsigned count, std::uint32_t ind = 0,
                                  const auc::SyncFailure* failure = nullptr) {
    auc::SqnReservation reservation{.ind = ind, .seq_count = count, .sync_failure = failure};
    reservation.credentials = subscriber().credentials;
    reservation.credentials.scheme = scheme;
    allocate_sqns(reservation, counter, milenage::Kernel::fastest());
    return reservation;
  }

  std::vector<Sqn> take(unsigned count, std::uint32_t ind = 0) {
    const auc::SqnReservation granted = reservation(count, ind);
    std::vector<Sqn> sqns;
    for (unsigned i = 1; i <= count && !granted.error; ++i) {
      sqns.push_back(scheme.after(granted.base, i, ind));
    }
    return sqns;
  }

  ResyncAction resync(const auc::SyncFailure& failure) {
    return reservation(0, 0, &failure).resync.value().action;
  }

  SqnScheme scheme;
  Sqn counter = 0;
};

SqnScheme any_scheme(std::uint64_t least_delta) {
  return {pick<std::uint8_t>(0, 10), pick<std::uint64_t>(least_delta, least_delta + 3000)};
}

TEST(Sqn, ACardAcceptsEveryClientsCachedVectorsInAnyInterleaving) {
  check([] {
    Network network{any_scheme(1000), pick<Sqn>(0, 1ULL << 47)};
    Card card(network.scheme, network.counter);
    std::vector<std::deque<Sqn>> caches(std::min(4U, 1U << network.scheme.ind_bits));
    std::set<std::uint64_t> seqs;
    for (int step = 0; step < 100; ++step) {
      const auto ind = pick<std::uint32_t>(0, caches.size() - 1);
      if (caches[ind].empty()) {
        for (const Sqn sqn : network.take(pick(1U, 8U), ind)) {
          RC_ASSERT(seqs.insert(network.scheme.seq(sqn)).second);
          caches[ind].push_back(sqn);
        }
      }
      RC_ASSERT(card.accept(caches[ind].front()));
      caches[ind].pop_front();
    }
  });
}

TEST(Sqn, OneResyncRestoresServiceFromAnyState) {
  check([] {
    const SqnScheme scheme = any_scheme(1);
    const Sqn span = 3 * scheme.delta << scheme.ind_bits;
    Network network{scheme, pick<Sqn>(0, span)};
    Card card(scheme, pick<Sqn>(0, span));
    network.resync(sync_failure(card.sqn_ms()));
    RC_ASSERT(card.accept(network.take(1, pick(0U, 40U)).at(0)));
  });
}

TEST(Sqn, AResyncMovesTheCounterOnlyIfTheCardWouldRefuseTheNextVector) {
  check([] {
    const SqnScheme scheme{pick<std::uint8_t>(0, 5), pick<std::uint64_t>(1, 6)};
    const Sqn span = Sqn{20} << scheme.ind_bits;
    Network network{scheme, pick<Sqn>(0, span)};
    Card card(scheme, pick<Sqn>(0, span));
    const auc::SyncFailure failure = sync_failure(card.sqn_ms());
    // The next SQN has the IND that the card used last, for which the card's check is strictest.
    const Sqn next = Network(network).take(1, card.sqn_ms()).at(0);
    const Sqn before = network.counter;
    const bool acceptable = card.accept(next);
    RC_ASSERT((network.resync(failure) == ResyncAction::unchanged) == acceptable);
    RC_ASSERT((network.counter == before) == acceptable);
  });
}

TEST(Sqn, AReplayedAutsIsHarmless) {
  check([] {
    Network network{any_scheme(1000)};
    const auc::SyncFailure failure = sync_failure(pick<Sqn>(0, 1ULL << 47));
    network.resync(failure);
    for (int replay = 0; replay < 3; ++replay) {
      const Sqn last = network.take(pick(1U, 256U)).back();
      RC_ASSERT(network.resync(failure) == ResyncAction::unchanged);
      RC_ASSERT(network.counter == last);
    }
  });
}

TEST(Sqn, AnAutsWithAnyBitWrongChangesNothing) {
  for (unsigned bit = 0; bit < 14 * 8; ++bit) {
    Network network{{}, 0x40};
    auc::SyncFailure failure = sync_failure(0x1000);
    failure.auts.at(bit / 8) ^= 1U << bit % 8;
    EXPECT_EQ(network.reservation(5, 0, &failure).error.value().code, Code::invalid_auts);
    EXPECT_EQ(network.counter, 0x40);
  }
}

TEST(Sqn, SeqNeverWraps) {
  check([] {
    const SqnScheme scheme = any_scheme(1);
    const auto seqs_left = pick(0U, 300U);
    const auto count = pick(1U, 256U);
    const Sqn start = auc::max_sqn - (Sqn{seqs_left} << scheme.ind_bits);
    Network network{scheme, start};
    const auc::SqnReservation reservation = network.reservation(count, pick(0U, 40U));
    RC_ASSERT(reservation.error.has_value() == (count > seqs_left));
    RC_ASSERT((network.counter > start) == (count <= seqs_left));
    RC_ASSERT(network.counter <= auc::max_sqn);
    RC_ASSERT(scheme.skip(start, 1024) == auc::max_sqn);
  });
}

TEST(Sqn, AResyncThatLeavesNoSqnChangesNothing) {
  Network network;
  const auc::SyncFailure failure = sync_failure(auc::max_sqn);
  EXPECT_EQ(network.reservation(1, 0, &failure).error.value().code, Code::sqn_exhausted);
  EXPECT_EQ(network.counter, 0);
}

TEST(Sqn, PublishedAuts) {
  const std::vector<Case> cases = published("milenage.json", "auts_cases");
  if (cases.empty()) {
    GTEST_SKIP() << no_published_sets;
  }
  for (Case set : cases) {
    const auc::SyncFailure failure{hex(set["rand"]), hex<14>(set["auts"])};
    auc::SqnReservation reservation{.sync_failure = &failure,
                                    .credentials = {key(set["k"]), key(set["opc"])}};
    Sqn counter = 0;
    allocate_sqns(reservation, counter, milenage::Kernel::fastest());
    EXPECT_EQ(reservation.resync.value().sqn_ms, auc::to_sqn(hex<6>(set["sqn_ms"])));
  }
}

}  // namespace
}  // namespace quintet::test
