#include "auc/timeline.hpp"

#include <unordered_map>
#include <utility>

#include "auc/digest/verdict.hpp"

namespace quintet::auc {

using Kind = Event::Kind;

Event Event::edit(const Subscriber* before, const Subscriber& after) {
  if (!before) {
    return {after.imsi, Kind::created};
  }
  Event event{after.imsi, Kind::edited};
  const auto mark = [&](Change change, bool has_changed) {
    event.first |= static_cast<std::uint64_t>(has_changed) << static_cast<unsigned>(change);
  };
  const Credentials& was = before->credentials;
  Credentials card = after.credentials;
  mark(Change::keys, std::exchange(card.k, was.k) != was.k);
  mark(Change::keys, std::exchange(card.opc, was.opc) != was.opc);
  mark(card.enabled ? Change::enabled : Change::disabled, card.enabled != was.enabled);
  card.enabled = was.enabled;
  mark(Change::card, card != was);
  mark(Change::sqn, after.sqn != before->sqn);
  Profile profile = after.profile;
  mark(Change::service,
       std::exchange(profile.service, before->profile.service) != before->profile.service);
  mark(Change::identities, profile != before->profile);
  return event;
}

std::vector<std::string_view> Event::changes() const {
  std::vector<std::string_view> found;
  for (std::size_t bit = 0; bit < names<Change>.size(); ++bit) {
    if ((first >> bit & 1) != 0) {
      found.push_back(names<Change>.at(bit));
    }
  }
  return found;
}

bool Timeline::Ring::absorbs(const Event& refusal) {
  constexpr std::size_t reach = 8;
  constexpr std::chrono::seconds pause{10};
  for (std::size_t age = 1; age <= std::min(reach, events.size()); ++age) {
    Event& earlier = events[(next + capacity - age) % capacity];
    if (earlier.imsi == refusal.imsi) {
      const auto key = [](const Event& e) { return std::tie(e.kind, e.detail, e.client, e.first); };
      const bool is_same = key(earlier) == key(refusal) && refusal.time - earlier.time < pause;
      earlier.second += is_same ? 1 : 0;
      earlier.time = is_same ? refusal.time : earlier.time;
      return is_same;
    }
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

// Clients have different INDs as far as they can.
Timeline::Pen::Pen(Timeline& timeline, const Caller& caller)
    : shard_(timeline.shards_[caller.client.ind % timeline.shards_.size()]),
      lock_(shard_.mutex),
      client_(caller.id) {}

void Timeline::Pen::add(Event event) {
  event.client = client_;
  event.time = now_;
  if (event.imsi.empty() || event.imsi.is_stand_in()) {
    return;
  }
  if (event.kind == Kind::refusal) {
    const auto code = static_cast<Code>(event.detail);
    Ring& flood = code == Code::rate_limited ? shard_.limited : shard_.unknown;
    Ring& ring =
        code == Code::rate_limited || code == Code::unknown_subscriber ? flood : shard_.notable;
    return ring.absorbs(event) ? void() : ring.push(event);
  }
  const bool is_denial =
      event.kind == Kind::digest && digest::result_of(digest::Reason{event.detail}) == "denied";
  const bool is_notable = is_denial || event.kind == Kind::resync || event.kind == Kind::edited ||
                          event.kind == Kind::removed;
  (is_notable ? shard_.notable : shard_.routine).push(event);
}

void Timeline::add(const Caller& caller, const Event& event) {
  if (is_on_) {
    Pen(*this, caller).add(event);
  }
}

std::vector<Event> Timeline::gather(auto is_wanted) const {
  std::vector<Event> found;
  for (const Shard& shard : shards_) {
    // In one batch, a resync comes before the vectors that follow from it.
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
  std::vector<Event> events = gather([&](const Event& each) { return each.imsi == imsi; });
  events.resize(std::min(events.size(), limit));
  return events;
}

std::vector<Event> Timeline::unknown(std::size_t limit) const {
  std::vector<Event> events;
  std::unordered_map<Imsi, std::size_t> places;
  for (const Event& attempt : gather([](const Event& each) {
         return each.kind == Kind::refusal &&
                static_cast<Code>(each.detail) == Code::unknown_subscriber;
       })) {
    if (const auto place = places.find(attempt.imsi); place != places.end()) {
      events[place->second].second += attempt.second;
    } else if (events.size() < limit) {
      places.emplace(attempt.imsi, events.size());
      events.push_back(attempt);
    }
  }
  return events;
}

}  // namespace quintet::auc
