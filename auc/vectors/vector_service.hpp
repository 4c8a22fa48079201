// The one path from "a client wants vectors" to the kernel. Every interface takes it, so limits,
// metrics and the rules of SQN cannot differ between them.
#pragma once

#include "auc/clients/requester.hpp"
#include "auc/emulator/emulator.hpp"
#include "auc/vectors/admission.hpp"
#include "auc/vectors/vector_batch.hpp"

namespace quintet::auc {

class CounterStore;

struct VectorStatistics {
  ShardedCounters<names<VectorType>.size()> vectors;
  ShardedCounters<names<ResyncAction>.size()> resyncs;
  ShardedCounters<names<Code>.size()> errors;
};

/// Thread-safe.
class VectorService {
 public:
  /// A batch with more vectors than this is computed at low priority, so that it delays nobody.
  static constexpr std::size_t max_quick_vectors = 64;

  VectorService(CounterStore& store, milenage::Kernel kernel, Admission& admission,
                Emulator& emulator, Timeline& timeline)
      : store_(store),
        kernel_(kernel),
        admission_(admission),
        emulator_(emulator),
        timeline_(timeline) {}

  /// Admits each request, reserves its SQNs and computes its vectors. It then calls `done` on
  /// `executor`, perhaps before it returns. `done` must own `caller` and `batch`.
  void issue(Caller& caller, VectorBatch& batch, Executor& executor, std::function<void()> done,
             ChargeOptions options = {});
  /// The same for a batch so large that other callers should not wait for it. Its vectors are
  /// computed one slice at a time, and those of a slice last only until `take` returns. If the
  /// caller hangs up, the rest is left undone, and `done` is destroyed without being called.
  void issue_in_slices(Caller& caller, VectorBatch& batch, Executor& executor,
                       std::function<void(Slice)> take, std::function<void()> done);

  /// Applies the emulator's rules to each request of a batch. A rule that withholds an answer does
  /// so for the whole batch.
  void apply_rules(const Requester& who, VectorBatch& batch, Done<> done);
  Emulator& emulator() { return emulator_; }

  /// Computes a vector that `issue` made once more, under the subscriber's present keys. It costs
  /// no SQN and no token. `rand` must be known to be ours, because a caller may never choose it.
  void recompute(const Requester& who, Imsi imsi, VectorType type, const Block& rand,
                 Done<Vector> done);

  /// Counts a request for vectors that Admission has refused while its subscriber was looked up.
  /// Any other fault of the look-up is one of the identities, and does not count.
  void count_if_not_admitted(const Error& error) {
    if (error.code == Code::rate_limited ||
        (error.code == Code::forbidden && error.cause == Cause::none)) {
      statistics_.errors.add(error.code);
    }
  }

  /// The AMF that most subscribers have.
  Amf usual_amf() const;
  milenage::Kernel kernel() const { return kernel_; }
  const VectorStatistics& statistics() const { return statistics_; }

 private:
  struct SlicedJob;

  void reserve(Caller& caller, VectorBatch& batch, Executor& executor, ChargeOptions options,
               auto next);
  void reserve_with_seed(SeededRands& seeded, const Caller& caller, VectorBatch& batch,
                         Executor& executor, std::function<void()> next);
  void compute_from(const std::shared_ptr<SlicedJob>& job, std::size_t begin);
  void compute(VectorBatch& batch, Slice slice);
  enum class Detail { with_rand_and_autn, brief };
  void record(Caller& caller, const VectorBatch& batch, Slice slice, Detail detail);
  void count_error_or_resync(const SqnReservation& reservation);

  CounterStore& store_;
  milenage::Kernel kernel_;
  Admission& admission_;
  Emulator& emulator_;
  Timeline& timeline_;
  VectorStatistics statistics_;
};

}  // namespace quintet::auc
