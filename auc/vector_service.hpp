// The one path from "a client wants vectors" to the kernel. Every interface takes it, so limits,
// metrics and the rules of SQN cannot differ between them.
#pragma once

#include "auc/client_registry.hpp"
#include "auc/executor.hpp"
#include "auc/store.hpp"
#include "auc/timeline.hpp"

namespace quintet::auc {

/// The items of a batch from `begin` up to `end`.
struct Slice {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// Requests, and once issued their outcomes. Each succeeds or fails alone.
class VectorBatch {
 public:
  void reserve(std::size_t size);
  void add(VectorRequest request) { add() = std::move(request); }
  /// One to be filled in where it lies, before the next is added.
  VectorRequest& add();
  /// For a request that its interface could not decode. It keeps its place and its IMSI.
  void refuse_last(Error error);
  /// Wipes the keys and vectors, and keeps only a little memory for the next use.
  void clear();

  std::size_t size() const { return items_.size(); }
  const VectorRequest& request(std::size_t i) const { return items_[i].request; }
  const Claim& claim(std::size_t i) const { return claims_[i]; }
  const std::optional<Error>& error(std::size_t i) const { return claims_[i].error; }
  std::span<const Vector> vectors(std::size_t i) const { return items_[i].vectors; }

 private:
  friend class VectorService;
  struct Item {
    VectorRequest request;
    std::span<Vector> vectors;
  };

  std::vector<Item> items_;
  std::vector<Claim> claims_;
  std::vector<Vector> vectors_;
};

struct VectorStatistics {
  Tally<names<VectorType>.size()> vectors;
  Tally<names<ResyncAction>.size()> resyncs;
  Tally<names<Code>.size()> errors;
  Tally<names<Limit>.size()> refusals;
};

/// How a batch is charged, besides to its client and its subscribers.
struct Payment {
  std::uint64_t source = 0;  ///< a keyed hash of the end user's address, or 0
  bool is_waived = false;
};

/// Thread-safe.
class VectorService {
 public:
  /// A batch with more takes its turn with other long work.
  static constexpr std::size_t max_quick_vectors = 64;

  VectorService(Store& store, milenage::Kernel kernel, Timeline& timeline)
      : store_(store), kernel_(kernel), timeline_(timeline) {}

  /// Checks each request against the caller's rights and limits, claims its SEQs and computes its
  /// vectors. Then calls `done` on `executor`, perhaps before returning. `caller` and `batch` must
  /// live till then.
  void issue(Caller& caller, VectorBatch& batch, Executor& executor, std::function<void()> done,
             Payment payment = {});

  /// As `issue`, for a batch so large that others should not wait for it. Its vectors are computed
  /// and taken a slice at a time, in turns, and last only until `take` returns.
  void issue_in_slices(Caller& caller, VectorBatch& batch, Executor& executor,
                       std::function<void(Slice)> take, std::function<void()> done);

  /// Computes again, under the subscriber's present keys, a vector that `issue` made. It costs no
  /// SQN and no token. `rand` must be known to be ours: a caller never chooses it.
  void recall(Imsi imsi, VectorType type, const Block& rand, Done<Vector> done);

  /// The same rights and limits, for a request about a subscriber that asks for no vector.
  Result<> charge(Caller& caller, Imsi imsi);

  Timeline& timeline() const { return timeline_; }
  milenage::Kernel kernel() const { return kernel_; }
  const VectorStatistics& statistics() const { return statistics_; }

 private:
  struct Slicing;

  void reserve(Caller& caller, VectorBatch& batch, Executor& executor, Payment payment, auto next);
  void admit(Caller& caller, VectorBatch& batch, Payment payment);
  void compute_from(const std::shared_ptr<Slicing>& job, std::size_t begin);
  void compute(VectorBatch& batch, Slice slice);
  void record(Caller& caller, const VectorBatch& batch, Slice slice);

  Store& store_;
  milenage::Kernel kernel_;
  Timeline& timeline_;
  VectorStatistics statistics_;
};

}  // namespace quintet::auc
