#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

/// Tells a node that it has stopped serving a subscriber, or that the subscriber's data has
/// changed.
struct Notice {
  /// All but the last cancel the registration. After `detached` the phone should attach again.
  enum class Reason : std::uint8_t { moved, attached_elsewhere, withdrawn, detached, updated };

  bool is_update() const { return reason == Reason::updated; }
  /// Returns words such as "drop 001010000000001", for the log.
  std::string task() const { return (is_update() ? "update " : "drop ") + imsi.text(); }

  Imsi imsi;
  Registration registration;
  Reason reason = Reason::moved;
  /// The public identities that an S-CSCF has. It is empty for other nodes.
  std::vector<std::string> impus;
  /// The new data of an update. It is not passed between servers, because each can read it.
  std::shared_ptr<const Profile> profile;

  bool operator==(const Notice&) const = default;
};

template <>
inline constexpr auto names<Notice::Reason> = name_list("moved", "attached_elsewhere", "withdrawn",
                                                        "detached", "updated");

/// Decides what a node that serves a subscriber must be told after an edit, if anything. A node
/// cannot change a session that exists, so for such an edit the phone must attach again.
std::optional<Notice::Reason> notice_after_edit(const Registration& registration,
                                                const Profile& before, const Subscriber& after);

}  // namespace quintet::auc
