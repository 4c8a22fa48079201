// The recent events of each subscriber. The timeline is in memory, is bounded, and holds no secret.
//
// Events go into rings in the order that they come, which costs the vector path one sequential
// write. A query searches them all. Clients are spread over shards, and a shard has a ring for each
// class of event. The rings share their memory in blocks, and once all is in use the largest ring
// gives up its oldest block. So a single client can use the whole timeline, but neither a busy
// client nor a flood of refusals pushes out all the rest.
#pragma once

#include <deque>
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

  /// The threads that add only vectors for one client do not wait for each other.
  enum class Adds { anything, only_vectors };

  /// Adds the events of one batch, under one lock and with one time.
  class Writer {
   public:
    Writer(Timeline& timeline, const Caller& caller, Adds adds = Adds::anything);
    void add(Imsi imsi, const Event::What& what);
    /// Adds a vectors event without RAND and AUTN. There are millions of those a second, so
    /// each is built directly in the ring.
    event::Vectors& add_vectors(Imsi imsi, VectorType type, unsigned count, Sqn last_sqn) {
      Event& event = timeline_.advance(shard_, shard_.routine);
      event.imsi = imsi;
      event.time = now_;
      event.number = ++number_;
      event.client = client_;
      return event.what.emplace<event::Vectors>(type, count, last_sqn);
    }

   private:
    Timeline& timeline_;
    Shard& shard_;
    const std::lock_guard<std::mutex> lock_;
    const std::uint32_t client_;
    std::uint64_t number_;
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

  struct Query {
    std::uint64_t after = 0;
    std::optional<ClientId> client;
    std::optional<Imsi> imsi;
    std::size_t limit = 0;
    bool wants_newest = false;  ///< Whether the oldest events are left out if there are too many.
    const Client* reader = nullptr;  ///< If it is set, only what this client may see is found.
  };
  struct Excerpt {
    std::vector<Event> events;  ///< The oldest comes first.
    std::uint64_t next = 0;     ///< The next query's `after`.
    bool has_more = false;
    bool has_gap = false;  ///< Whether events that follow `after` may be missing.
  };
  /// Returns the events of all subscribers.
  Excerpt excerpt(Query query) const;
  void clear();

  using Time = std::chrono::system_clock::time_point;
  /// Events from before this time may have been dropped. It is absent while none has been.
  std::optional<Time> complete_since() const;

 private:
  struct Ring {
    /// Adds `refusal` to the count of an identical recent refusal. Returns false if there is none.
    bool merge_repeat(const Event& refusal);

    std::deque<std::vector<Event>> blocks;  ///< The oldest comes first.
    std::span<Event> unused;                ///< The rest of the last block.
    std::uint64_t dropped_blocks = 0;
    std::atomic<std::size_t> size = 0;  ///< The number of blocks, for other shards to read.
  };

  struct alignas(64) Shard {
    std::array<Ring*, 4> rings() { return {&notable, &limited, &unknown, &routine}; }

    std::mutex mutex;
    Ring routine;
    Ring notable;
    Ring limited;
    Ring unknown;
  };

  /// Returns the slot for the ring's next event. The caller must hold the shard's mutex.
  Event& advance(Shard& shard, Ring& ring) {
    constexpr std::size_t ahead = 8;
    if (ring.unused.size() > ahead) {
      __builtin_prefetch(&ring.unused[ahead], 1);
    } else if (ring.unused.empty()) {
      add_block(shard, ring);
    }
    return std::exchange(ring.unused, ring.unused.subspan(1)).front();
  }

  Shard& shard_for(const Caller& caller, Adds adds);
  void add_block(Shard& shard, Ring& ring);
  std::vector<Event> reuse_block(Shard& shard, Ring& ring);
  std::vector<Event> drop_oldest_block(Ring& ring);
  void for_each(auto visit) const;
  std::vector<Event> collect(auto is_wanted) const;

  const bool is_on_;
  const std::size_t block_size_;
  std::atomic<std::ptrdiff_t> unallocated_blocks_;
  std::atomic<Time> newest_dropped_{};
  std::atomic<std::uint64_t> highest_dropped_ = 0;
  // Each Writer takes a range of numbers while it holds its shard's mutex. So a reader that reads
  // this first then finds every event below it.
  alignas(64) std::atomic<std::uint64_t> next_number_ = 0;
  static constexpr std::size_t groups_of_clients = 8;
  static constexpr std::size_t shards_in_a_group = 4;
  mutable std::array<Shard, groups_of_clients * shards_in_a_group> shards_;
};

}  // namespace quintet::auc
