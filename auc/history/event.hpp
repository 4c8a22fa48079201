// One thing that happened to a subscriber. An event holds no secret.
#pragma once

#include <bitset>
#include <variant>

#include "auc/aka/sqn_reservation.hpp"
#include "auc/digest/verdict.hpp"
#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

/// The parts of a subscriber that an edit can change.
enum class Change { keys, card, sqn, enabled, disabled, identities, service };

template <>
inline constexpr auto names<Change> = name_list("keys", "card", "sqn", "enabled", "disabled",
                                                "identities", "service");

/// The kinds of event. `kind` is what REST calls each of them.
namespace event {

struct Vectors {
  static constexpr std::string_view kind = "vectors";
  Vectors() = default;
  // Without noexcept, std::variant would build this event on the stack and then copy it.
  Vectors(VectorType type, unsigned count, Sqn last_sqn) noexcept
      : packed_(last_sqn << 16 | count << 4 | static_cast<unsigned>(type)) {}

  VectorType type() const { return static_cast<VectorType>(packed_ & 0xf); }
  unsigned count() const { return packed_ >> 4 & 0xfff; }
  Sqn last_sqn() const { return packed_ >> 16; }

  /// These are the first vector's, and go over the air in clear. They are zero for a bulk request.
  Block rand{};
  Block autn{};

 private:
  std::uint64_t packed_ = 0;  // This is the largest kind of event, and so sets the size of all.
};

struct Resynchronised {
  static constexpr std::string_view kind = "resync";
  Resync resync;
};

struct Refused {
  static constexpr std::string_view kind = "refusal";
  Code code;
  Cause cause = Cause::none;
  std::uint8_t key_id = 0;  ///< It is set for a SUCI that cannot be opened.
  std::uint64_t count = 1;  ///< How many times in a row.
};

struct DigestVerdict {
  static constexpr std::string_view kind = "digest";
  digest::Reason reason;
  digest::Algorithm algorithm;
};

/// An AUSF has compared the card's response with the vector's.
struct Authentication {
  static constexpr std::string_view kind = "authentication";
  bool has_succeeded;
};

struct Created {
  static constexpr std::string_view kind = "created";
};

struct Edited {
  static constexpr std::string_view kind = "edited";
  static Edited between(const Subscriber& before, const Subscriber& after);
  std::vector<std::string_view> change_names() const;
  std::bitset<names<Change>.size()> changes;
};

struct Imported {
  static constexpr std::string_view kind = "imported";
};

struct Removed {
  static constexpr std::string_view kind = "removed";
};

struct Registered {
  static constexpr std::string_view kind = "registered";
  Node node;
};

struct Deregistered {
  static constexpr std::string_view kind = "deregistered";
  Node node;
};

struct RuleApplied {
  static constexpr std::string_view kind = "rule";
  std::uint64_t rule;
  std::string_view action;  ///< It refers to a constant.
};

}  // namespace event

struct Event {
  using What = std::variant<event::Vectors, event::Resynchronised, event::Refused,
                            event::DigestVerdict, event::Created, event::Edited, event::Imported,
                            event::Removed, event::Registered, event::Deregistered,
                            event::RuleApplied, event::Authentication>;

  Imsi imsi;  ///< It is empty for a SUCI that cannot be opened.
  What what;
  std::chrono::system_clock::time_point time;
  std::uint64_t number = 0;  ///< It rises with each event of the server, but not by one.
  std::uint32_t client = 0;  ///< The `Caller::id` of whoever caused it.
};

}  // namespace quintet::auc
