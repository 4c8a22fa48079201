#pragma once

#include <deque>

#include "auc/vector_service.hpp"

namespace quintet::peers {

/// Gathers a peer's pipelined requests into batches, and issues them in order. For one thread.
class VectorQueue {
 public:
  using Outcome = auc::Result<std::span<const auc::Vector>>;
  /// The vectors last until it returns.
  using Take = std::function<void(const Outcome&)>;

  VectorQueue(auc::VectorService& service, auc::Executor& executor)
      : service_(service), executor_(executor) {}

  void add(const std::shared_ptr<auc::Caller>& caller, auc::VectorRequest request, Take take);

  /// For a 2G or 3G node: quintets, or triplets where the card or the client can have no others.
  /// A triplet has no AUTN.
  void add_for_either(const std::shared_ptr<auc::Caller>& caller, auc::VectorRequest request,
                      Take take);
  static bool is_triplet(const auc::Vector& vector) { return vector.autn == Block{}; }

  /// Issues all that was added. If some must wait for the store, it calls `resume` once they are
  /// taken, and that must call this again.
  void run(const std::function<void()>& resume);

  /// Those not yet taken.
  std::size_t size() const { return size_; }

 private:
  struct Taker {
    Take take;
    bool accepts_triplets = false;
  };
  struct Group {
    std::shared_ptr<auc::Caller> caller;
    auc::VectorBatch batch;
    std::vector<Taker> takers;
  };

  void push(const std::shared_ptr<auc::Caller>& caller, auc::VectorRequest request, Taker taker);
  void deliver();

  auc::VectorService& service_;
  auc::Executor& executor_;
  std::deque<Group> waiting_;
  std::optional<Group> running_;
  std::size_t size_ = 0;
  bool is_in_run_ = false;
};

}  // namespace quintet::peers
