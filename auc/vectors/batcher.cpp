#include "auc/vectors/batcher.hpp"

namespace quintet::auc {

class Batcher::Batch : public std::enable_shared_from_this<Batch> {
 public:
  Batch(Batcher& batcher, Requester who) : batcher_(batcher), who_(std::move(who)) {}
  Batch(const Batch&) = delete;
  Batch& operator=(const Batch&) = delete;
  ~Batch() {
    constexpr std::size_t worth_keeping = 2 * VectorService::max_quick_vectors;
    if (waiters_.capacity() <= worth_keeping) {
      waiters_.clear();
      requests_.clear(worth_keeping);
      spare() = std::move(columns_);
    }
  }

  bool is_issued() const { return state_ != State::open; }
  bool is_complete() const { return state_ == State::complete; }

  bool accepts(const Requester& who, unsigned count) const {
    // Independent requests never add up to a batch that would be computed at low priority.
    return !is_issued() && who.caller == who_.caller &&
           (batcher_.serves_ == Serves::one_peer ||
            vector_count_ + count <= VectorService::max_quick_vectors);
  }

  void add(VectorRequest&& request, Done<Issued>&& done, Manner manner) {
    if (manner.rule) {
      requests_.alter(requests_.size(), manner.rule);
    }
    request.needs_short_res = request.needs_short_res || batcher_.serves_ == Serves::one_peer;
    vector_count_ += request.count;
    requests_.add(std::move(request));
    waiters_.push_back({std::move(done), std::move(manner)});
  }

  /// Issues `next` once this batch is complete.
  void precede(std::shared_ptr<Batch> next) { next_ = std::move(next); }

  void issue() {
    if (state_ == State::open) {
      state_ = State::issued;
      batcher_.service_.issue(*who_.caller, requests_, who_.executor,
                              [self = shared_from_this()] { self->complete_from(0); });
    }
  }

 private:
  enum class State { open, issued, complete };

  struct Waiter {
    Done<Issued> done;
    Manner manner;
  };

  struct Columns {
    VectorBatch requests;
    std::vector<Waiter> waiters;
  };

  // The columns of the thread's last batch serve its next one, which saves a dozen allocations.
  static std::unique_ptr<Columns>& spare() {
    thread_local std::unique_ptr<Columns> columns;
    return columns;
  }

  // A relay's requests can make a long chain of batches, one for each caller behind it.
  void issue_after_others() {
    if (who_.executor.should_yield()) {
      who_.executor.post([self = shared_from_this()] { self->issue(); });
    } else {
      issue();
    }
  }

  // A peer's batch can be large, and other clients must not wait until all its answers are encoded.
  void complete_from(std::size_t first) {
    constexpr std::size_t between_checks = 8;
    for (std::size_t i = first; i < requests_.size(); ++i) {
      if (batcher_.serves_ == Serves::one_peer && i > first && i % between_checks == 0 &&
          who_.executor.should_yield()) {
        return who_.executor.post([self = shared_from_this(), i] { self->complete_from(i); });
      }
      const Error* const error = requests_.error(i);
      Waiter& waiter = waiters_[i];
      if (!error) {
        waiter.done(Issued{&requests_, i, requests_.vectors(i)});
      } else if (error->code == Code::unsupported_vector_type && waiter.manner.accepts_triplets) {
        VectorRequest request = requests_.request(i);
        request.type = VectorType::gsm;
        batcher_.enqueue(who_, std::move(request), std::move(waiter.done),
                         {.rule = waiter.manner.rule});
      } else {
        waiter.done(fail(*error));
      }
    }
    state_ = State::complete;
    waiters_.clear();
    if (const std::shared_ptr<Batch> next = std::move(next_)) {
      next->issue_after_others();
    }
  }

  Batcher& batcher_;
  const Requester who_;
  State state_ = State::open;
  std::unique_ptr<Columns> columns_ = spare() ? std::move(spare()) : std::make_unique<Columns>();
  VectorBatch& requests_ = columns_->requests;
  std::vector<Waiter>& waiters_ = columns_->waiters;
  std::size_t vector_count_ = 0;
  std::shared_ptr<Batch> next_;
};

void Batcher::add(const Requester& who, VectorRequest request, Done<Issued> done) {
  apply_rules(who, std::move(request), std::move(done), {});
}

void Batcher::add_for_2g_or_3g(const Requester& who, VectorRequest request, Done<Issued> done) {
  const std::vector<VectorType>& types = who.caller->client.types;
  const bool gets_quintets = types.empty() || std::ranges::count(types, VectorType::umts) > 0;
  request.type = gets_quintets ? VectorType::umts : VectorType::gsm;
  apply_rules(who, std::move(request), std::move(done), {.accepts_triplets = gets_quintets});
}

void Batcher::add_for_http(const Requester& who, VectorRequest request, bool is_pipelined,
                           Done<Issued> done) {
  const bool is_alone = request.resync || is_pipelined;
  apply_rules(who, std::move(request), std::move(done), {.is_alone = is_alone});
}

void Batcher::apply_rules(const Requester& who, VectorRequest&& request, Done<Issued>&& done,
                          Manner manner) {
  Emulator& emulator = service_.emulator();
  if (!emulator.watches(who)) {
    return enqueue(who, std::move(request), std::move(done), std::move(manner));
  }
  manner.rule = emulator.rule_for(who, request.imsi, Alterable::of(request));
  emulator.obstruct(manner.rule, who.executor,
                    [this, who, manner, request = std::move(request),
                     done = std::move(done)](const Result<>& passed) mutable {
                      if (!fails(passed, done)) {
                        enqueue(who, std::move(request), std::move(done), manner);
                      }
                    });
}

void Batcher::enqueue(const Requester& who, VectorRequest&& request, Done<Issued>&& done,
                      Manner manner) {
  const bool is_alone = manner.is_alone;
  const std::shared_ptr<Batch> batch =
      is_alone ? std::make_shared<Batch>(*this, who) : batch_for(who, request.count);
  batch->add(std::move(request), std::move(done), std::move(manner));
  if (is_alone) {
    batch->issue();
  }
}

void Batcher::flush() {
  for (const std::weak_ptr<Batch>& each : std::exchange(unissued_, {})) {
    if (const std::shared_ptr<Batch> batch = each.lock()) {
      batch->issue();
    }
  }
}

std::shared_ptr<Batcher::Batch> Batcher::batch_for(const Requester& who, unsigned count) {
  std::shared_ptr<Batch> newest = newest_.lock();
  if (newest && newest->accepts(who, count)) {
    return newest;
  }
  std::erase_if(unissued_, [](const std::weak_ptr<Batch>& each) {
    const std::shared_ptr<Batch> batch = each.lock();
    return !batch || batch->is_issued();
  });
  if (serves_ == Serves::many_clients) {
    for (const std::weak_ptr<Batch>& each : unissued_) {
      if (std::shared_ptr<Batch> batch = each.lock(); batch->accepts(who, count)) {
        return batch;
      }
    }
  }

  auto batch = std::make_shared<Batch>(*this, who);
  newest_ = batch;
  if (serves_ == Serves::one_peer && newest && !newest->is_complete()) {
    newest->precede(batch);
  } else {
    unissued_.push_back(batch);
    who.executor.post([batch] { batch->issue(); });
  }
  return batch;
}

}  // namespace quintet::auc
