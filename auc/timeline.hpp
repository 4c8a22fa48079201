// What has lately happened to each subscriber. It is in memory, bounded, and holds no secret.
//
// Events go into rings in the order that they come, which costs the vector path one sequential
// write. A query searches them all. Clients are spread over shards, and a shard has a ring for each
// class of event, so that neither a busy client nor a flood of refusals pushes out all the rest.
#pragma once

#include <mutex>
#include <utility>

#include "auc/client_registry.hpp"
#include "auc/subscriber.hpp"

namespace quintet::auc {

///     kind                       detail          first              second
///     vectors                    VectorType      the count          the last SQN
///     resync                     ResyncAction    the card's SQN     ours, before
///     refusal                    Code            a Remark           how many in a row
///     digest                     digest::Reason  the algorithm's rank
///     edited                                     a bit for each Change
///     registered, deregistered   Node
struct Event {
  enum class Kind : std::uint8_t {
    vectors,
    resync,
    refusal,
    digest,
    created,
    edited,
    imported,
    removed,
    registered,
    deregistered
  };
  /// Where a refusal's code says too little.
  enum class Remark { none, wrong_identity, wrong_scheme, no_apn, other_scscf };
  enum class Change { keys, card, sqn, enabled, disabled, identities, service };

  static Event refusal(Imsi imsi, Code code, Remark remark = Remark::none) {
    return {
        imsi, Kind::refusal, static_cast<std::uint8_t>(code), 0, static_cast<std::uint64_t>(remark),
        1};
  }
  static Event edit(const Subscriber* before, const Subscriber& after);
  /// Of an edit, by name.
  std::vector<std::string_view> changes() const;

  Imsi imsi;
  Kind kind;
  std::uint8_t detail = 0;
  std::uint32_t client = 0;  ///< Caller::id
  std::uint64_t first = 0;
  std::uint64_t second = 0;
  std::chrono::system_clock::time_point time;
};
template <>
inline constexpr auto names<Event::Kind> = name_list("vectors", "resync", "refusal", "digest",
                                                     "created", "edited", "imported", "removed",
                                                     "registered", "deregistered");
template <>
inline constexpr auto names<Event::Change> = name_list("keys", "card", "sqn", "enabled", "disabled",
                                                       "identities", "service");

/// Thread-safe.
class Timeline {
  struct Shard;

 public:
  /// In all. With 0 it keeps nothing.
  explicit Timeline(std::size_t most_events);

  /// Adds the events of one batch, under one lock and with one time.
  class Pen {
   public:
    Pen(Timeline& timeline, const Caller& caller);
    void add(Event event);
    /// The same for a vectors event, of which there are millions a second. It is written in place.
    void add_vectors(Imsi imsi, VectorType type, unsigned count, Sqn last) {
      shard_.routine.advance() = {
          imsi, Event::Kind::vectors, static_cast<std::uint8_t>(type), client_, count, last, now_};
    }

   private:
    Shard& shard_;
    const std::lock_guard<std::mutex> lock_;
    const std::uint32_t client_;
    const std::chrono::system_clock::time_point now_ = std::chrono::system_clock::now();
  };

  bool is_on() const { return is_on_; }
  void add(const Caller& caller, const Event& event);

  /// These two give the newest first.
  std::vector<Event> of(Imsi imsi, std::size_t limit) const;
  /// One refusal for each IMSI that was unknown, with the sum of its attempts.
  std::vector<Event> unknown(std::size_t limit) const;

 private:
  struct Ring {
    /// The place for a new event.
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
    /// True if it has counted `refusal` with a recent one that is the same.
    bool absorbs(const Event& refusal);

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

  std::vector<Event> gather(auto is_wanted) const;

  bool is_on_;
  std::array<Shard, 8> shards_;
};

}  // namespace quintet::auc
