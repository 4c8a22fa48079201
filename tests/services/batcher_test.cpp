#include "auc/vectors/batcher.hpp"

#include "harness/test_services.hpp"

namespace quintet::test {
namespace {

using auc::Batcher;
using testing::ElementsAre;

// A counter store that completes a batch only when the test calls `complete_one`.
class HeldCounters final : public auc::CounterStore {
 public:
  void reserve(auc::ClientId /*client*/, auc::ReservationBatch& batch, milenage::Kernel kernel,
               std::function<void()> done) override {
    for (auc::SqnReservation& each : batch.set_all_aside()) {
      each.credentials = credentials;
      allocate_sqns(each, counter_, kernel);
    }
    sizes.push_back(batch.size());
    waiting_.push_back(std::move(done));
  }
  auc::Amf usual_amf() const override { return {}; }

  void complete_one() {
    const std::function<void()> done = std::move(waiting_.front());
    waiting_.pop_front();
    done();
  }

  auc::Credentials credentials = subscriber().credentials;
  std::vector<std::size_t> sizes;

 private:
  auc::Sqn counter_ = 0;
  std::deque<std::function<void()>> waiting_;
};

class Batching : public testing::Test {
 protected:
  void add(Batcher& batcher, const std::shared_ptr<auc::Caller>& caller, unsigned count = 1) {
    batcher.add({caller, executor}, {.imsi = imsi(), .count = count},
                [this](const auc::Result<auc::Issued>& issued) {
                  counts.push_back(issued.value().vectors.size());
                });
  }

  void run() {
    executor.run([] { return true; });
  }

  static std::shared_ptr<auc::Caller> make_caller() {
    return std::make_shared<auc::Caller>(auc::Client{}, auc::ClientLimits{{0, 0, 0}});
  }

  HeldCounters counters;
  ManualExecutor executor;
  auc::Timeline timeline{0};
  auc::Admission admission{timeline};
  auc::Emulator emulator{{}, timeline};
  auc::VectorService vectors{counters, milenage::Kernel::fastest(), admission, emulator, timeline};
  const std::shared_ptr<auc::Caller> one = make_caller();
  const std::shared_ptr<auc::Caller> other = make_caller();
  std::vector<std::size_t> counts;
};

TEST_F(Batching, EachCallerHasItsOwnBatchesAndWaitsForNoOther) {
  Batcher batcher(vectors, Batcher::Serves::many_clients);
  add(batcher, one, 1);
  add(batcher, other, 2);
  add(batcher, one, 3);
  add(batcher, one, 64);
  run();
  EXPECT_THAT(counters.sizes, ElementsAre(2, 1, 1));
  counters.complete_one();
  EXPECT_THAT(counts, ElementsAre(1, 3));
}

TEST_F(Batching, APeersBatchWaitsForTheOneBeforeIt) {
  Batcher batcher(vectors, Batcher::Serves::one_peer);
  add(batcher, one, 1);
  batcher.flush();
  add(batcher, one, 2);
  add(batcher, one, 3);
  run();
  EXPECT_THAT(counters.sizes, ElementsAre(1));
  counters.complete_one();
  counters.complete_one();
  EXPECT_THAT(counters.sizes, ElementsAre(1, 2));
  EXPECT_THAT(counts, ElementsAre(1, 2, 3));
}

TEST_F(Batching, APeersLargeBatchIsAnsweredInPiecesAndInOrderWhileOthersWait) {
  Batcher batcher(vectors, Batcher::Serves::one_peer);
  executor.is_contended = true;
  std::vector<std::size_t> asked;
  for (unsigned i = 0; i < 100; ++i) {
    asked.push_back(1 + i % 3);
    add(batcher, one, 1 + i % 3);
  }
  run();
  counters.complete_one();
  std::size_t before_other_work = 0;
  executor.post([&] { before_other_work = counts.size(); });
  run();
  EXPECT_EQ(before_other_work, 8);
  EXPECT_EQ(counts, asked);
}

TEST_F(Batching, A2gCardGetsTripletsWhereQuintetsWereAskedFor) {
  counters.credentials.algorithm = auc::Algorithm::xor_2g;
  Batcher batcher(vectors, Batcher::Serves::one_peer);
  bool is_triplet = false;
  batcher.add_for_2g_or_3g({one, executor}, {imsi()}, [&](const auc::Result<auc::Issued>& issued) {
    is_triplet = issued.value().vectors[0].is_triplet();
  });
  run();
  counters.complete_one();
  counters.complete_one();
  EXPECT_TRUE(is_triplet);
}

TEST_F(Batching, AnExceptionFreesTheRequestsAndLaterOnesAreServed) {
  Batcher batcher(vectors, Batcher::Serves::one_peer);
  auto request = std::make_shared<int>();
  const std::weak_ptr<int> watched = request;
  batcher.add({one, executor}, {imsi()}, [owned = std::move(request)](const auto& /*issued*/) {
    throw std::runtime_error("a bug");
  });
  run();
  EXPECT_THROW(counters.complete_one(), std::runtime_error);
  EXPECT_TRUE(watched.expired());

  add(batcher, one, 2);
  run();
  counters.complete_one();
  EXPECT_THAT(counts, ElementsAre(2));
}

}  // namespace
}  // namespace quintet::test
