// The recent events of each subscriber. The timeline is in memory, is bounded, and holds no secret.
//
// Events go into rings in the order that they come, which costs the vector path one sequential
// write. A query searches them all. Clients are spread over shards, and a shard has a ring for each
// class of event, so that neither a busy client nor a flood of refusals pushes out all the rest.
#pragma once

#include <mutex>
#include <utility>

#include "auc/clients/client_registry.hpp"
#include "auc/history/event.hpp"

namespace quintet::auc {

/// Thread-safe.
class Timeline {
  struct Shard;

 public:
  /// `most_events` is the capacity for all subscribers together. With 0 the timeline keeps nothing.
  explicit Timeline(std::size_t most_events);

  /// Adds the events of one batch, under one lock and with one time.
  class Writer {
   public:
    Writer(Timeline& timeline, const Caller& caller);
    void add(Imsi imsi, const Event::What& what);
    /// Does the same as `add` for a vectors event. There are millions of those a second, so it
    /// builds the event directly in the ring.
    void add_vectors(Imsi imsi, const event::Vectors& vectors) {
      Event& event = shard_.routine.advance();
      event.imsi = imsi;
      event.what.emplace<event::Vectors>(vectors);
      event.time = now_;
      event.client = client_;
    }

   private:
    Shard& shard_;
    const std::lock_guard<std::mutex> lock_;
    const std::uint32_t client_;
    const std::chrono::system_clock::time_point now_ = std::chrono::system_clock::now();
  };

  bool is_on() const { return is_on_; }
  void add(const Caller& caller, Imsi imsi, const Event::What& what);
  void add_refusal(const Caller& caller, Imsi imsi, const Error& error) {
    add(caller, imsi, event::Refused{error.code, error.cause});
  }

  /// Returns the events of one subscriber, newest first.
  std::vector<Event> of(Imsi imsi, std::size_t limit) const;
  /// Returns one refusal for each IMSI that was unknown, with the sum of its attempts, newest
  /// first.
  std::vector<Event> unknown(std::size_t limit) const;

 private:
  struct Ring {
    /// Returns the slot for the next event, which replaces the oldest once the ring is full.
    Event& advance() {
      constexpr std::size_t ahead = 8;
      if (next + ahead < events.size()) {
        __builtin_prefetch(&events[next + ahead], 1);
      } else if (next == events.size()) {
        events.reserve(capacity);
        events.emplace_back();
      }
      return events[std::exchange(next, next + 1 == capacity ? 0 : next + 1)];
    }
    void push(const Event& event) { advance() = event; }
    /// Adds `refusal` to the count of an identical recent refusal. Returns false if there is none.
    bool merge_repeat(const Event& refusal);

    std::vector<Event> events;
    std::size_t capacity = 0;
    std::size_t next = 0;
  };
  struct alignas(64) Shard {
    mutable std::mutex mutex;
    Ring routine;
    Ring notable;
    Ring limited;
    Ring unknown;
  };

  std::vector<Event> collect(auto is_wanted) const;

  bool is_on_;
  std::array<Shard, 8> shards_;
};

}  // namespace quintet::auc
