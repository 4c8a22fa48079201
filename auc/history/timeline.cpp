#include "auc/history/timeline.hpp"

#include <unordered_map>
#include <utility>

namespace quintet::auc {
namespace {

bool is_notable(const Event::What& what) {
  if (const auto* const verdict = std::get_if<event::DigestVerdict>(&what)) {
    return verdict->reason != digest::Reason::ok && !is_challenge(verdict->reason);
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
  for (std::size_t age = 1; age <= std::min(events_to_search, events.size()); ++age) {
    Event& earlier = events[(next + capacity - age) % capacity];
    if (earlier.imsi != refusal.imsi) {
      continue;
    }
    auto* const before = std::get_if<event::Refused>(&earlier.what);
    if (before == nullptr || before->code != refused.code || before->cause != refused.cause ||
        earlier.client != refusal.client || refusal.time - earlier.time >= longest_gap) {
      return false;
    }
    ++before->count;
    earlier.time = refusal.time;
    return true;
  }
  return false;
}

Timeline::Timeline(std::size_t most_events) : is_on_(most_events > 0) {
  const std::size_t tenth = std::max<std::size_t>(1, most_events / shards_.size() / 10);
  for (Shard& shard : shards_) {
    shard.routine.capacity = 6 * tenth;
    shard.notable.capacity = 2 * tenth;
    shard.limited.capacity = shard.unknown.capacity = tenth;
  }
}

// The IND selects the shard, because clients are given different INDs wherever possible.
Timeline::Writer::Writer(Timeline& timeline, const Caller& caller)
    : shard_(timeline.shards_[caller.client.ind % timeline.shards_.size()]),
      lock_(shard_.mutex),
      client_(caller.id) {}

void Timeline::Writer::add(Imsi imsi, const Event::What& what) {
  if (imsi.empty() || imsi.is_placeholder()) {
    return;
  }
  const Event event{imsi, what, now_, client_};
  const auto* const refused = std::get_if<event::Refused>(&what);
  if (refused == nullptr) {
    (is_notable(what) ? shard_.notable : shard_.routine).push(event);
    return;
  }
  Ring* ring = &shard_.notable;
  if (refused->code == Code::rate_limited) {
    ring = &shard_.limited;
  } else if (refused->code == Code::unknown_subscriber) {
    ring = &shard_.unknown;
  }
  if (!ring->merge_repeat(event)) {
    ring->push(event);
  }
}

void Timeline::add(const Caller& caller, Imsi imsi, const Event::What& what) {
  if (is_on_) {
    Writer(*this, caller).add(imsi, what);
  }
}

std::vector<Event> Timeline::collect(auto is_wanted) const {
  std::vector<Event> found;
  for (const Shard& shard : shards_) {
    // The events of one batch have the same time. The routine ring is read last, so that a resync
    // is ordered before the vectors that follow from it.
    for (const Ring* ring : {&shard.notable, &shard.limited, &shard.unknown, &shard.routine}) {
      const std::lock_guard lock(shard.mutex);
      const auto oldest = ring->events.begin() + static_cast<std::ptrdiff_t>(ring->next);
      std::copy_if(oldest, ring->events.end(), std::back_inserter(found), is_wanted);
      std::copy_if(ring->events.begin(), oldest, std::back_inserter(found), is_wanted);
    }
  }
  std::ranges::stable_sort(found, {}, &Event::time);
  std::ranges::reverse(found);
  return found;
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
