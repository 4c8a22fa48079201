#include "auc/vector_service.hpp"

#include <spdlog/spdlog.h>

#include "auc/aka.hpp"
#include "auc/random.hpp"
#include "auc/vector_maker.hpp"

namespace quintet::auc {
namespace {

// Some tens of microseconds of work. The largest item fills one.
constexpr std::size_t vectors_in_a_slice = max_count;

// As many items as ask for at most `vectors`. One that gets none counts as one.
Slice slice_from(const VectorBatch& batch, std::size_t begin, std::size_t vectors) {
  Slice slice{begin, begin};
  for (std::size_t total = 0; slice.end < batch.size(); ++slice.end) {
    total += batch.error(slice.end) ? 1 : std::max(batch.request(slice.end).count, 1U);
    if (total > vectors) {
      break;
    }
  }
  return slice;
}

bool is_quick(const VectorBatch& batch) {
  return slice_from(batch, 0, VectorService::max_quick_vectors).end == batch.size();
}

void add_events(Timeline::Pen& pen, const VectorRequest& request, const Claim& claim) {
  if (claim.error) {
    return pen.add(Event::refusal(request.imsi, claim.error->code));
  }
  if (const std::optional<Resync>& resync = claim.resync) {
    pen.add({request.imsi, Event::Kind::resync, static_cast<std::uint8_t>(resync->action), 0,
             resync->sqn_ms, resync->sqn_he});
  }
  if (request.count > 0) {
    pen.add_vectors(request.imsi, request.type, request.count,
                    claim.credentials.scheme.after(claim.base, claim.seq_count, claim.ind));
  }
}

}  // namespace

void VectorBatch::reserve(std::size_t size) {
  items_.reserve(size);
  claims_.reserve(size);
}

// A copy takes a few wide moves. GCC zeroes a new one with `rep stos`, which is slow to start.
VectorRequest& VectorBatch::add() {
  static const Claim blank_claim{};
  static const Item blank_item{};
  claims_.push_back(blank_claim);
  return items_.emplace_back(blank_item).request;
}

void VectorBatch::refuse_last(Error error) {
  items_.back().request = {items_.back().request.imsi};
  claims_.back().error = std::move(error);
}

void VectorBatch::clear() {
  constexpr std::size_t worth_keeping = 16;
  if (items_.capacity() > worth_keeping || vectors_.capacity() > worth_keeping) {
    *this = {};
  }
  items_.clear();
  claims_.clear();
  vectors_.clear();
}

// A large batch goes on in its turn, or one client's connections could fill a round of the loop.
void VectorService::reserve(Caller& caller, VectorBatch& batch, Executor& executor, Payment payment,
                            auto next) {
  admit(caller, batch, payment);
  store_.reserve(batch.claims_, kernel_, [&batch, &executor, next = std::move(next)]() mutable {
    is_quick(batch) ? executor.dispatch(std::move(next)) : executor.post_in_turn(std::move(next));
  });
}

void VectorService::issue(Caller& caller, VectorBatch& batch, Executor& executor,
                          std::function<void()> done, Payment payment) {
  reserve(caller, batch, executor, payment, [this, &caller, &batch, done = std::move(done)] {
    compute(batch, {0, batch.size()});
    record(caller, batch, {0, batch.size()});
    done();
  });
}

struct VectorService::Slicing {
  Caller& caller;
  VectorBatch& batch;
  Executor& executor;
  std::function<void(Slice)> take;
  std::function<void()> done;
};

void VectorService::issue_in_slices(Caller& caller, VectorBatch& batch, Executor& executor,
                                    std::function<void(Slice)> take, std::function<void()> done) {
  const auto job =
      std::make_shared<Slicing>(Slicing{caller, batch, executor, std::move(take), std::move(done)});
  reserve(caller, batch, executor, {}, [this, job] { compute_from(job, 0); });
}

// To take a slice is as much work as to compute it, and so is `done`. Each gets a turn.
void VectorService::compute_from(const std::shared_ptr<Slicing>& job, std::size_t begin) {
  const Slice slice = slice_from(job->batch, begin, vectors_in_a_slice);
  compute(job->batch, slice);
  record(job->caller, job->batch, slice);
  if (is_quick(job->batch)) {
    job->take(slice);
    return job->done();
  }
  job->executor.post_in_turn([this, job, slice] {
    job->take(slice);
    job->executor.post_in_turn([this, job, slice] {
      slice.end < job->batch.size() ? compute_from(job, slice.end) : job->done();
    });
  });
}

void VectorService::recall(Imsi imsi, VectorType type, const Block& rand, Done<Vector> done) {
  const auto claim = std::make_shared<Claim>(Claim{.imsi = imsi, .type = type});
  store_.reserve({claim.get(), 1}, kernel_, [=, kernel = kernel_, done = std::move(done)] {
    if (claim->error) {
      return done(fail(*claim->error));
    }
    Vector vector = Aka(claim->credentials, kernel).vector({.type = type}, rand);
    vector.autn = {};  // its SQN was never claimed
    done(vector);
  });
}

Result<> VectorService::charge(Caller& caller, Imsi imsi) {
  VectorBatch batch;
  batch.add({.imsi = imsi, .count = 0});
  admit(caller, batch, {});
  if (const std::optional<Error>& error = batch.error(0)) {
    timeline_.add(caller, Event::refusal(imsi, error->code));
    return fail(*error);
  }
  return {};
}

// This comes before the store, so that a refusal costs no SQN and an unknown or forbidden IMSI
// costs tokens.
void VectorService::admit(Caller& caller, VectorBatch& batch, Payment payment) {
  const std::lock_guard lock(caller.limiter_mutex);
  const Clock::time_point now = Clock::now();
  for (std::size_t i = 0; i < batch.size(); ++i) {
    if (constexpr std::size_t lookahead = 8; i + lookahead < batch.size()) {
      caller.limiter.prefetch(batch.request(i + lookahead).imsi);
    }
    const VectorRequest& request = batch.request(i);
    Claim& claim = batch.claims_[i];
    if (claim.error) {
      continue;
    }
    const unsigned tokens = payment.is_waived ? 0 : std::max(request.count, 1U);
    if (auto refusal = caller.limiter.charge(request.imsi, tokens, now, payment.source)) {
      statistics_.refusals.add(refusal->limit);
      ++caller.refusals;
      claim.error = std::move(refusal->error);
      claim.error->is_end_users = payment.source != 0 && refusal->limit != Limit::client;
    } else if (Result<> allowed = caller.client.may_ask(request); !allowed) {
      claim.error = std::move(allowed.error());
    } else {
      claim.imsi = request.imsi;
      claim.ind = caller.client.ind;
      claim.seq_count = request.type == VectorType::gsm ? 0 : request.count;
      claim.type = request.type;
      claim.needs_long_res = request.needs_long_res;
      claim.needs_short_res = request.needs_short_res;
      claim.sync_failure = request.resync ? &*request.resync : nullptr;
    }
  }
}

void VectorService::compute(VectorBatch& batch, Slice slice) {
  std::size_t total = 0;
  for (std::size_t i = slice.begin; i < slice.end; ++i) {
    total += batch.error(i) ? 0 : batch.request(i).count;
  }
  batch.vectors_.resize(total);
  for (Vector& vector : batch.vectors_) {
    vector.rand = random_value<Block>();
  }

  VectorMaker maker(kernel_);
  std::span<Vector> rest = batch.vectors_;
  for (std::size_t i = slice.begin; i < slice.end; ++i) {
    if (!batch.error(i)) {
      VectorBatch::Item& item = batch.items_[i];
      item.vectors = rest.first(item.request.count);
      rest = rest.subspan(item.request.count);
      maker.add(item.request, batch.claim(i), item.vectors);
    }
  }
  maker.finish();
}

void VectorService::record(Caller& caller, const VectorBatch& batch, Slice slice) {
  caller.vectors.fetch_add(batch.vectors_.size(), std::memory_order_relaxed);
  std::array<std::uint64_t, names<VectorType>.size()> vectors{};
  std::optional<Timeline::Pen> pen;
  if (timeline_.is_on()) {
    pen.emplace(timeline_, caller);
  }
  for (std::size_t i = slice.begin; i < slice.end; ++i) {
    const Claim& claim = batch.claim(i);
    if (pen) {
      add_events(*pen, batch.request(i), claim);
    }
    vectors[static_cast<std::size_t>(batch.request(i).type)] += batch.vectors(i).size();
    if (claim.error) {
      statistics_.errors.add(claim.error->code);
    } else if (claim.resync) {
      statistics_.resyncs.add(claim.resync->action);
      if (claim.resync->action == ResyncAction::lowered) {
        spdlog::warn("resync lowered the SQN of {} to {}: it was more than delta ahead of the card",
                     claim.imsi.text(), claim.resync->sqn_ms);
      }
    }
  }
  for (std::size_t type = 0; type < vectors.size(); ++type) {
    if (vectors[type] > 0) {
      statistics_.vectors.add(type, vectors[type]);
    }
  }
}

}  // namespace quintet::auc
