#include "auc/history/timeline.hpp"

#include <unordered_map>
#include <utility>

#include "auc/base/counters.hpp"

namespace quintet::auc {
namespace {

constexpr std::uint64_t numbers_of_a_writer = 1 << 16;

template <class T>
void raise_to(std::atomic<T>& highest, T value) {
  for (T known = highest; known < value && !highest.compare_exchange_weak(known, value);) {
  }
}

bool is_notable(const Event::What& what) {
  if (const auto* const verdict = std::get_if<event::DigestVerdict>(&what)) {
    return verdict->reason != digest::Reason::ok && !is_challenge(verdict->reason);
  }
  if (const auto* const authentication = std::get_if<event::Authentication>(&what)) {
    return !authentication->has_succeeded;
  }
  return std::holds_alternative<event::Resynchronised>(what) ||
         std::holds_alternative<event::Edited>(what) ||
         std::holds_alternative<event::Removed>(what);
}

bool is_for_unknown_imsi(const Event& each) {
  const auto* const refused = std::get_if<event::Refused>(&each.what);
  return refused != nullptr && refused->code == Code::unknown_subscriber;
}

}  // namespace

bool Timeline::Ring::merge_repeat(const Event& refusal) {
  constexpr std::size_t events_to_search = 8;
  constexpr std::chrono::seconds longest_gap{10};
  const auto& refused = std::get<event::Refused>(refusal.what);
  const std::size_t block_size = blocks.empty() ? 1 : blocks.front().size();
  const std::size_t count = blocks.size() * block_size - unused.size();
  for (std::size_t age = 1; age <= std::min(events_to_search, count); ++age) {
    Event& earlier = blocks[(count - age) / block_size][(count - age) % block_size];
    if (earlier.imsi != refusal.imsi) {
      continue;
    }
    auto* const before = std::get_if<event::Refused>(&earlier.what);
    if (before == nullptr || before->code != refused.code || before->cause != refused.cause ||
        before->key_id != refused.key_id || earlier.client != refusal.client ||
        refusal.time - earlier.time >= longest_gap) {
      return false;
    }
    ++before->count;
    earlier.time = refusal.time;
    earlier.number = refusal.number;
    return true;
  }
  return false;
}

Timeline::Timeline(std::size_t most_events)
    : is_on_(most_events > 0),
      block_size_(std::clamp<std::size_t>(most_events / 256, 1, 512)),
      unallocated_blocks_(static_cast<std::ptrdiff_t>(most_events / block_size_)) {}

void Timeline::add_block(Shard& shard, Ring& ring) {
  std::vector<Event> block;
  if (unallocated_blocks_ <= 0 || unallocated_blocks_-- <= 0) {
    block = reuse_block(shard, ring);
  }
  block.resize(block_size_);
  ring.unused = ring.blocks.emplace_back(std::move(block));
  ++ring.size;
}

// Returns an empty vector if the ring has no block, and no other can spare one just now.
std::vector<Event> Timeline::reuse_block(Shard& shard, Ring& ring) {
  Shard* owner = &shard;
  Ring* largest = &ring;
  for (Shard& each : shards_) {
    for (Ring* const candidate : each.rings()) {
      if (candidate->size > std::max(largest->size.load(), ring.size + 1)) {
        owner = &each;
        largest = candidate;
      }
    }
  }
  // To wait for another shard's mutex while holding this one's could deadlock.
  std::unique_lock lock(owner->mutex, std::defer_lock);
  if (largest != &ring && (owner == &shard || lock.try_lock()) && largest->blocks.size() > 1) {
    return drop_oldest_block(*largest);
  }
  return ring.blocks.empty() ? std::vector<Event>() : drop_oldest_block(ring);
}

std::vector<Event> Timeline::drop_oldest_block(Ring& ring) {
  std::vector<Event> block = std::move(ring.blocks.front());
  ring.blocks.pop_front();
  --ring.size;
  ++ring.dropped_blocks;
  raise_to(newest_dropped_, block.back().time);
  raise_to(highest_dropped_, block.back().number);
  return block;
}

std::optional<Timeline::Time> Timeline::complete_since() const {
  const Time since = is_on_ ? newest_dropped_.load() : std::chrono::system_clock::now();
  return since == Time() ? std::nullopt : std::optional(since);
}

// The IND selects the group, because clients are given different INDs wherever possible. A client's
// refusals all go to one shard, so that their repeats are merged.
Timeline::Shard& Timeline::shard_for(const Caller& caller, Adds adds) {
  const std::size_t member = adds == Adds::only_vectors ? thread_number() % shards_in_a_group : 0;
  return shards_[caller.client.ind % groups_of_clients * shards_in_a_group + member];
}

Timeline::Writer::Writer(Timeline& timeline, const Caller& caller, Adds adds)
    : timeline_(timeline),
      shard_(timeline.shard_for(caller, adds)),
      lock_(shard_.mutex),
      client_(caller.id),
      number_(timeline.next_number_.fetch_add(numbers_of_a_writer)) {}

void Timeline::Writer::add(Imsi imsi, const Event::What& what) {
  const auto* const refused = std::get_if<event::Refused>(&what);
  const bool is_concealed = refused != nullptr && is_about_a_suci(refused->cause);
  if ((imsi.empty() && !is_concealed) || imsi.is_placeholder()) {
    return;
  }
  const Event event{imsi, what, now_, ++number_, client_};
  if (refused == nullptr) {
    timeline_.advance(shard_, is_notable(what) ? shard_.notable : shard_.routine) = event;
    return;
  }
  Ring* ring = &shard_.notable;
  if (refused->code == Code::rate_limited) {
    ring = &shard_.limited;
  } else if (refused->code == Code::unknown_subscriber || is_concealed) {
    ring = &shard_.unknown;
  }
  if (!ring->merge_repeat(event)) {
    timeline_.advance(shard_, *ring) = event;
  }
}

void Timeline::add(const Caller& caller, Imsi imsi, const Event::What& what) {
  if (is_on_) {
    Writer(*this, caller).add(imsi, what);
  }
}

void Timeline::for_each(auto visit) const {
  // The mutex is taken for one block at a time, so that a query does not hold up the writers.
  const auto search_next_block = [&](Shard& shard, const Ring& ring, std::uint64_t& number) {
    const std::lock_guard lock(shard.mutex);
    number = std::max(number, ring.dropped_blocks);
    const std::size_t place = number++ - ring.dropped_blocks;
    if (place >= ring.blocks.size()) {
      return false;
    }
    const bool is_last = place + 1 == ring.blocks.size();
    const std::size_t used = block_size_ - (is_last ? ring.unused.size() : 0);
    std::ranges::for_each(std::span(ring.blocks[place]).first(used), std::ref(visit));
    return !is_last;
  };
  for (Shard& shard : shards_) {
    for (const Ring* const ring : shard.rings()) {
      for (std::uint64_t number = 0; search_next_block(shard, *ring, number);) {
      }
    }
  }
}

std::vector<Event> Timeline::collect(auto is_wanted) const {
  std::vector<Event> found;
  for_each([&](const Event& each) {
    if (is_wanted(each)) {
      found.push_back(each);
    }
  });
  std::ranges::sort(found, std::greater(), &Event::number);
  return found;
}

Timeline::Excerpt Timeline::excerpt(Query query) const {
  Excerpt found{.next = next_number_};
  // Such a cursor is from before a restart.
  query.after = query.after > found.next ? 0 : query.after;
  std::vector<Event>& events = found.events;
  bool has_too_many = false;
  const auto trim = [&] {
    if (events.size() > query.limit) {
      has_too_many = true;
      std::nth_element(events.begin(), events.begin() + static_cast<std::ptrdiff_t>(query.limit),
                       events.end(), [&](const Event& a, const Event& b) {
                         return query.wants_newest ? b.number < a.number : a.number < b.number;
                       });
      events.resize(query.limit);
    }
  };
  // An event with no IMSI may be anybody's.
  const auto is_visible = [reader = query.reader](Imsi imsi) {
    return reader == nullptr || reader->imsi_prefixes.empty() ||
           (!imsi.empty() && !imsi.is_placeholder() && reader->may_see(imsi));
  };
  for_each([&](const Event& each) {
    if (each.number > query.after && each.number <= found.next &&
        query.client.value_or(each.client) == each.client &&
        query.imsi.value_or(each.imsi) == each.imsi && is_visible(each.imsi)) {
      events.push_back(each);
    }
    if (events.size() > 4 * query.limit) {
      trim();
    }
  });
  trim();
  std::ranges::sort(events, {}, &Event::number);
  found.has_more = has_too_many && !query.wants_newest;
  found.has_gap = !is_on_ || highest_dropped_ > query.after || (has_too_many && query.wants_newest);
  found.next = found.has_more ? events.back().number : found.next;
  return found;
}

void Timeline::clear() {
  for (Shard& shard : shards_) {
    const std::lock_guard lock(shard.mutex);
    for (Ring* const ring : shard.rings()) {
      unallocated_blocks_ += std::ssize(ring->blocks);
      ring->dropped_blocks += ring->blocks.size();
      ring->blocks.clear();
      ring->unused = {};
      ring->size = 0;
    }
  }
  newest_dropped_ = Time();
  highest_dropped_ = 0;
}

std::vector<Event> Timeline::of(Imsi imsi, std::size_t limit) const {
  std::vector<Event> events = collect([&](const Event& each) { return each.imsi == imsi; });
  events.resize(std::min(events.size(), limit));
  return events;
}

std::vector<Event> Timeline::unknown(std::size_t limit) const {
  std::vector<Event> events;
  std::unordered_map<Imsi, std::size_t> places;
  for (const Event& attempt : collect(is_for_unknown_imsi)) {
    if (const auto place = places.find(attempt.imsi); place != places.end()) {
      std::get<event::Refused>(events[place->second].what).count +=
          std::get<event::Refused>(attempt.what).count;
    } else if (events.size() < limit) {
      places.emplace(attempt.imsi, events.size());
      events.push_back(attempt);
    }
  }
  return events;
}

}  // namespace quintet::auc
