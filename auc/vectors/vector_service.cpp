#include "auc/vectors/vector_service.hpp"

#include "auc/aka/aka.hpp"
#include "auc/base/log.hpp"
#include "auc/crypto/random.hpp"
#include "auc/store/counter_store.hpp"
#include "auc/vectors/vector_maker.hpp"

namespace quintet::auc {
namespace {

// A slice is some tens of microseconds of work. The largest request fills exactly one.
constexpr std::size_t vectors_in_a_slice = max_count;

// Returns the longest slice from `begin` whose requests ask for at most `vectors` in total. A
// request that gets no vector counts as one.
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

// `shown` is the vector whose RAND and AUTN the event gets, or null.
void add_events(Timeline::Writer& writer, const VectorRequest& request,
                const SqnReservation& reservation, const Vector* shown) {
  if (reservation.error) {
    writer.add(request.imsi, event::Refused{reservation.error->code});
    return;
  }
  if (reservation.resync) {
    writer.add(request.imsi, event::Resynchronised{*reservation.resync});
  }
  if (request.count > 0) {
    const Sqn last = reservation.credentials.scheme.after(reservation.base, reservation.seq_count,
                                                          reservation.ind);
    writer.add_vectors(request.imsi,
                       {request.type, request.count, last, shown ? shown->rand : Block{},
                        shown ? shown->autn : Block{}});
  }
}

}  // namespace

// A large batch continues at low priority. Otherwise one client with many connections could keep
// the event loop from all others.
void VectorService::reserve(Caller& caller, VectorBatch& batch, Executor& executor,
                            ChargeOptions options, auto next) {
  admit(caller, batch, options);
  if (SeededRands* const seeded = emulator_.rands()) {
    return reserve_with_seed(*seeded, caller, batch, executor, std::move(next));
  }
  store_.reserve(caller.id, batch.reservations_, kernel_,
                 [&batch, &executor, next = std::move(next)]() mutable {
                   if (is_quick(batch)) {
                     executor.dispatch(std::move(next));
                   } else {
                     executor.post_low_priority(std::move(next));
                   }
                 });
}

// Only a store in memory has a seed, and it has filled in the reservations when it returns. `next`
// is posted, so that it runs after this function.
void VectorService::reserve_with_seed(SeededRands& seeded, const Caller& caller, VectorBatch& batch,
                                      Executor& executor, std::function<void()> next) {
  const std::lock_guard lock(seeded.mutex());
  store_.reserve(caller.id, batch.reservations_, kernel_,
                 [&executor, next = std::move(next)]() mutable { executor.post(std::move(next)); });
  for (std::size_t i = 0; i < batch.size(); ++i) {
    if (const VectorRequest& request = batch.request(i); !batch.error(i)) {
      batch.items_[i].first_seeded_rand = seeded.take(request.imsi, request.count);
    }
  }
}

void VectorService::issue(Caller& caller, VectorBatch& batch, Executor& executor,
                          std::function<void()> done, ChargeOptions options) {
  reserve(caller, batch, executor, options, [this, &caller, &batch, done = std::move(done)] {
    compute(batch, {0, batch.size()});
    record(caller, batch, {0, batch.size()}, Detail::with_rand_and_autn);
    done();
  });
}

struct VectorService::SlicedJob {
  Caller& caller;
  VectorBatch& batch;
  Executor& executor;
  std::function<void(Slice)> take;
  std::function<void()> done;
};

void VectorService::issue_in_slices(Caller& caller, VectorBatch& batch, Executor& executor,
                                    std::function<void(Slice)> take, std::function<void()> done) {
  auto job = std::make_shared<SlicedJob>(
      SlicedJob{caller, batch, executor, std::move(take), std::move(done)});
  reserve(caller, batch, executor, {}, [this, job = std::move(job)] { compute_from(job, 0); });
}

// The caller's `take` is as much work as computing the slice, and so is `done`. So in a large batch
// each of them runs as a low-priority task of its own.
void VectorService::compute_from(const std::shared_ptr<SlicedJob>& job, std::size_t begin) {
  if (job->executor.has_hung_up()) {
    return;
  }
  const Slice slice = slice_from(job->batch, begin, vectors_in_a_slice);
  compute(job->batch, slice);
  record(job->caller, job->batch, slice, Detail::brief);
  if (is_quick(job->batch)) {
    job->take(slice);
    return job->done();
  }
  job->executor.post_low_priority([this, job, slice] {
    job->take(slice);
    job->executor.post_low_priority([this, job, slice] {
      if (slice.end < job->batch.size()) {
        compute_from(job, slice.end);
      } else {
        job->done();
      }
    });
  });
}

void VectorService::apply_rules(const Requester& who, VectorBatch& batch, Done<> done) {
  RulePointer for_all;
  for (std::size_t i = 0; emulator_.watches(who) && i < batch.size(); ++i) {
    const VectorRequest& request = batch.request(i);
    const RulePointer rule =
        batch.error(i) ? nullptr : emulator_.rule_for(who, request.imsi, Alterable::of(request));
    if (rule && rule->alters_vectors()) {
      batch.alter(i, rule);
    } else if (rule && rule->action == RuleAction::error) {
      batch.reservations_[i].error = rule->error();
    } else if (!for_all) {
      for_all = rule;
    }
  }
  emulator_.obstruct(for_all, who.executor, std::move(done));
}

void VectorService::recompute(const Requester& who, Imsi imsi, VectorType type, const Block& rand,
                              Done<Vector> done) {
  const auto keys = std::make_shared<SqnReservation>(SqnReservation{.imsi = imsi, .type = type});
  const auto compute = [=, kernel = kernel_]() -> Result<Vector> {
    if (keys->error) {
      return fail(*keys->error);
    }
    Vector vector = Aka(keys->credentials, kernel).vector({.type = type}, rand);
    vector.autn = {};  // No SQN was reserved for it.
    return vector;
  };
  store_.reserve(
      who.caller->id, {keys.get(), 1}, kernel_,
      [compute, done = resume_on(who.executor, std::move(done))]() mutable { done(compute()); });
}

Amf VectorService::usual_amf() const {
  return store_.usual_amf();
}

void VectorService::admit(Caller& caller, VectorBatch& batch, ChargeOptions options) {
  Admission::Batch admission(admission_, caller, options);
  for (std::size_t i = 0; i < batch.size(); ++i) {
    if (constexpr std::size_t lookahead = 8; i + lookahead < batch.size()) {
      caller.limiter.prefetch(batch.request(i + lookahead).imsi);
    }
    const VectorRequest& request = batch.request(i);
    SqnReservation& reservation = batch.reservations_[i];
    if (!reservation.error) {
      admission.admit(request, reservation.error);
    }
    if (!reservation.error) {
      reservation.imsi = request.imsi;
      reservation.ind = caller.client.ind;
      reservation.seq_count = request.type == VectorType::gsm ? 0 : request.count;
      reservation.type = request.type;
      reservation.needs_long_res = request.needs_long_res;
      reservation.needs_short_res = request.needs_short_res;
      reservation.sync_failure = request.resync ? &*request.resync : nullptr;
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

  SeededRands* const seeded = emulator_.rands();
  VectorMaker maker(kernel_);
  std::span<Vector> rest = batch.vectors_;
  for (std::size_t i = slice.begin; i < slice.end; ++i) {
    if (!batch.error(i)) {
      VectorBatch::Item& item = batch.items_[i];
      item.vectors = rest.first(item.request.count);
      rest = rest.subspan(item.request.count);
      if (seeded) {
        seeded->fill(item.request.imsi, item.first_seeded_rand, item.vectors);
      }
      maker.add(item.request, batch.reservation(i), item.vectors);
    }
  }
  maker.finish();

  for (auto each = batch.alterations_.lower_bound(slice.begin);
       each != batch.alterations_.end() && each->first < slice.end; ++each) {
    const auto& [i, rule] = *each;
    rule->alter(batch.request(i), batch.reservation(i), batch.items_[i].vectors);
    if (rule->action == RuleAction::stale_sqn) {  // The timeline must show the SQN that was sent.
      batch.reservations_[i].base = batch.reservations_[i].seq_count = 0;
    }
  }
}

void VectorService::record(Caller& caller, const VectorBatch& batch, Slice slice, Detail detail) {
  caller.vectors.fetch_add(batch.vectors_.size(), std::memory_order_relaxed);
  std::array<std::uint64_t, names<VectorType>.size()> vectors{};
  std::optional<Timeline::Writer> writer;
  if (timeline_.is_on()) {
    writer.emplace(timeline_, caller);
  }
  for (std::size_t i = slice.begin; i < slice.end; ++i) {
    const SqnReservation& reservation = batch.reservation(i);
    if (writer) {
      add_events(*writer, batch.request(i), reservation,
                 detail == Detail::brief ? nullptr : batch.vectors(i).data());
    }
    vectors[static_cast<std::size_t>(batch.request(i).type)] += batch.vectors(i).size();
    if (reservation.error) {
      statistics_.errors.add(reservation.error->code);
    } else if (reservation.resync) {
      statistics_.resyncs.add(reservation.resync->action);
      if (reservation.resync->action == ResyncAction::lowered) {
        log::warn("resync lowered the SQN of {} to {}: it was more than delta ahead of the card",
                  reservation.imsi.text(), reservation.resync->sqn_ms);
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
