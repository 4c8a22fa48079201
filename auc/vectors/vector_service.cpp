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
    total += std::max(batch.count(slice.end), 1U);
    if (total > vectors) {
      break;
    }
  }
  return slice;
}

bool is_quick(const VectorBatch& batch) {
  return slice_from(batch, 0, VectorService::max_quick_vectors).end == batch.size();
}

void draw_rands(std::span<Vector> vectors) {
  std::array<Block, 64> rands;
  while (!vectors.empty()) {
    const std::size_t count = std::min(vectors.size(), rands.size());
    fill_random(std::as_writable_bytes(std::span(rands).first(count)));
    for (std::size_t i = 0; i < count; ++i) {
      vectors[i].rand = rands[i];
    }
    vectors = vectors.subspan(count);
  }
}

Sqn last_sqn(const SqnReservation& reservation) {
  return reservation.credentials.scheme.after(reservation.base, reservation.seq_count,
                                              reservation.ind);
}

// With `shows_first`, the event of the vectors gets the RAND and AUTN of the first.
[[gnu::always_inline]] inline void add_events(Timeline::Writer& writer, const VectorBatch& batch,
                                              std::size_t i, bool shows_first) {
  const VectorRequest& asked = batch.pattern(i);
  if (const Error* const error = batch.error(i)) {
    return writer.add(batch.imsi(i), event::Refused{error->code});
  }
  if (!batch.is_usual(i) && batch.aside(i).resync) {
    writer.add(batch.imsi(i), event::Resynchronised{*batch.aside(i).resync});
  }
  if (asked.count > 0) {
    const Sqn last = batch.is_usual(i) ? batch.grant(i).sqn(asked.seq_count(), batch.ind())
                                       : last_sqn(batch.aside(i));
    event::Vectors& added = writer.add_vectors(batch.imsi(i), asked.type, asked.count, last);
    if (shows_first) {
      added.rand = batch.vectors(i).front().rand;
      added.autn = batch.vectors(i).front().autn;
    }
  }
}

}  // namespace

// A large batch continues at low priority. Otherwise one client with many connections could keep
// the event loop from all others.
void VectorService::reserve(Caller& caller, VectorBatch& batch, Executor& executor,
                            ChargeOptions options, auto next) {
  batch.prepare(caller.client.ind);
  admission_.admit(caller, batch, options);
  if (SeededRands* const seeded = emulator_.rands()) {
    return reserve_with_seed(*seeded, caller, batch, executor, std::move(next));
  }
  store_.reserve(caller.id, batch, kernel_, [&batch, &executor, next = std::move(next)]() mutable {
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
  store_.reserve(caller.id, batch, kernel_,
                 [&executor, next = std::move(next)]() mutable { executor.post(std::move(next)); });
  batch.first_seeded_rands_.assign(batch.size(), 0);
  for (std::size_t i = 0; i < batch.size(); ++i) {
    if (!batch.error(i)) {
      batch.first_seeded_rands_[i] = seeded.take(batch.imsi(i), batch.count(i));
    }
  }
}

void VectorService::issue(Caller& caller, VectorBatch& batch, Executor& executor,
                          std::function<void()> done, ChargeOptions options) {
  reserve(caller, batch, executor, options, [this, &caller, &batch, done = std::move(done)] {
    batch.follow_auth_5g();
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

// In a large batch each slice is a low-priority task of its own, and so is `done`, which sends the
// answer.
void VectorService::compute_from(const std::shared_ptr<SlicedJob>& job, std::size_t begin) {
  if (job->executor.has_hung_up()) {
    return;
  }
  const Slice slice = slice_from(job->batch, begin, vectors_in_a_slice);
  compute(job->batch, slice);
  record(job->caller, job->batch, slice, Detail::brief);
  job->take(slice);
  if (is_quick(job->batch)) {
    return job->done();
  }
  job->executor.post_low_priority([this, job, slice] {
    if (slice.end < job->batch.size()) {
      compute_from(job, slice.end);
    } else {
      job->done();
    }
  });
}

void VectorService::apply_rules(const Requester& who, VectorBatch& batch, Done<> done) {
  RulePointer for_all;
  for (std::size_t i = 0; emulator_.watches(who) && i < batch.size(); ++i) {
    const RulePointer rule =
        batch.error(i) ? nullptr
                       : emulator_.rule_for(who, batch.imsi(i), Alterable::of(batch.pattern(i)));
    if (rule && rule->alters_vectors()) {
      batch.alter(i, rule);
    } else if (rule && rule->action == RuleAction::error) {
      batch.refuse(i, rule->error());
    } else if (!for_all) {
      for_all = rule;
    }
  }
  emulator_.obstruct(for_all, who.executor, std::move(done));
}

void VectorService::recompute(const Requester& who, Imsi imsi, VectorType type, const Block& rand,
                              Done<Vector> done) {
  const auto batch = std::make_shared<ReservationBatch>();
  batch->add({.imsi = imsi, .type = type, .count = 0});
  batch->prepare(0);
  const auto compute = [=, kernel = kernel_]() -> Result<Vector> {
    const SqnReservation keys = batch->reservation(0);
    if (keys.error) {
      return fail(*keys.error);
    }
    Vector vector = Aka(keys.credentials, kernel).vector({.type = type}, rand);
    vector.autn = {};  // No SQN was reserved for it.
    return vector;
  };
  store_.reserve(
      who.caller->id, *batch, kernel_,
      [compute, done = resume_on(who.executor, std::move(done))]() mutable { done(compute()); });
}

Amf VectorService::usual_amf() const {
  return store_.usual_amf();
}

void VectorService::compute(VectorBatch& batch, Slice slice) {
  draw_rands(batch.lay_out(slice));
  if (const SeededRands* const seeded = emulator_.rands()) {
    for (std::size_t i = slice.begin; i < slice.end; ++i) {
      seeded->fill(batch.imsi(i), batch.first_seeded_rands_[i], batch.room(i));
    }
  }

  VectorMaker maker(kernel_);
  for (std::size_t i = slice.begin; i < slice.end; ++i) {
    if (batch.is_usual(i)) [[likely]] {
      maker.add(batch.pattern(i), batch.grant(i), batch.ind(), batch.room(i));
    } else if (!batch.error(i)) {
      maker.add(batch.pattern(i), batch.aside(i), batch.room(i));
    }
  }
  maker.finish();

  for (auto each = batch.alterations_.lower_bound(slice.begin);
       each != batch.alterations_.end() && each->first < slice.end; ++each) {
    const auto& [i, rule] = *each;
    SqnReservation reservation = batch.reservation(i);
    rule->alter(batch.pattern(i), reservation, batch.room(i));
    if (rule->action == RuleAction::stale_sqn) {  // The timeline must show the SQN that was sent.
      reservation.base = 0;
      reservation.seq_count = 0;
      batch.set_aside(i) = std::move(reservation);
    }
  }
}

void VectorService::record(Caller& caller, const VectorBatch& batch, Slice slice, Detail detail) {
  if (timeline_.is_on()) {
    Timeline::Writer writer(
        timeline_, caller,
        batch.are_all_usual() ? Timeline::Adds::only_vectors : Timeline::Adds::anything);
    for (std::size_t i = slice.begin; i < slice.end; ++i) {
      add_events(writer, batch, i, detail == Detail::with_rand_and_autn);
    }
  }

  caller.vectors.fetch_add(batch.vector_count(), std::memory_order_relaxed);
  // A run of requests of one type is counted at once.
  for (std::size_t begin = slice.begin, i = begin + 1; i <= slice.end; ++i) {
    if (const VectorType type = batch.pattern(begin).type;
        i == slice.end || batch.pattern(i).type != type) {
      statistics_.vectors.add(type,
                              batch.starts_[i - slice.begin] - batch.starts_[begin - slice.begin]);
      begin = i;
    }
  }
  for (std::size_t i = slice.begin; !batch.are_all_usual() && i < slice.end; ++i) {
    if (!batch.is_usual(i)) {
      count_error_or_resync(batch.aside(i));
    }
  }
}

void VectorService::count_error_or_resync(const SqnReservation& reservation) {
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

}  // namespace quintet::auc
