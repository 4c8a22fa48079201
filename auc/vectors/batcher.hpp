// Joins the requests for vectors that one event loop reads together into batches. The requests of
// a batch overlap their cache misses, fill the kernel's lanes, and share one wait for the store.
//
// Nothing waits for a timer: a batch is issued as soon as the loop has read what has arrived. A
// batch has only one caller, so no client waits for another client's batch.
#pragma once

#include "auc/vectors/vector_service.hpp"

namespace quintet::auc {

/// The outcome of one request. It refers to its batch, and lasts only until the completion returns.
struct Issued {
  const VectorBatch* batch;
  std::size_t place;
  std::span<const Vector> vectors;
};

/// Only one event loop may use it. A batch runs on the executor of its first request.
class Batcher {
 public:
  enum class Serves {
    /// The requests are independent, so batches wait for the store side by side.
    many_clients,
    /// A batch is issued only after the one before it has completed, because a request may depend
    /// on the resync that came before it. A card whose RES is over 128 bits is refused, since no
    /// peer's protocol can carry that.
    one_peer,
  };

  Batcher(VectorService& service, Serves serves) : service_(service), serves_(serves) {}

  void add(const Requester& who, VectorRequest request, Done<Issued> done);
  /// Does the same as `add` for a 2G or 3G node. The node gets quintets, or triplets if the card or
  /// the client cannot use quintets.
  void add_for_2g_or_3g(const Requester& who, VectorRequest request, Done<Issued> done);
  /// Does the same as `add`, but issues a resync or a pipelined request at once, in a batch of its
  /// own. A resync usually needs a commit, and all requests in its batch would wait for that.
  /// Pipelined requests are answered in one write only if each answer is ready before the next
  /// request is read. It is for Serves::many_clients only.
  void add_for_http(const Requester& who, VectorRequest request, bool is_pipelined,
                    Done<Issued> done);

  /// Issues the waiting requests at once, for a caller who knows that no more are coming.
  void flush();

 private:
  class Batch;

  struct Manner {
    bool accepts_triplets = false;
    bool is_alone = false;
    RulePointer rule;  ///< It may alter the request's vectors.
  };

  void apply_rules(const Requester& who, VectorRequest&& request, Done<Issued>&& done,
                   Manner manner);
  void enqueue(const Requester& who, VectorRequest&& request, Done<Issued>&& done, Manner manner);
  std::shared_ptr<Batch> batch_for(const Requester& who, unsigned count);

  VectorService& service_;
  const Serves serves_;
  // A batch is owned by whatever will run it next: the event loop, the store, or the batch before
  // it. Its completions may own this batcher, so owning it here would make a cycle.
  std::vector<std::weak_ptr<Batch>> unissued_;
  std::weak_ptr<Batch> newest_;
};

}  // namespace quintet::auc
