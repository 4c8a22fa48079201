// Describes an application, such as S6a, to the base protocol.
#pragma once

#include "api/diameter/codec/writer.hpp"
#include "auc/subscriber/notice.hpp"

namespace quintet::diameter {

class Call;

struct Procedure {
  Command command;
  /// This function must end the call, at once or later.
  void (*serve)(Call& call);
  /// Whether a refusal means that a phone cannot log in.
  bool is_part_of_login = true;
};

struct Application {
  std::string_view name;
  std::uint32_t id;
  std::uint32_t vendor;
  auc::Interface interface;
  /// The requests that the application answers.
  std::span<const Procedure> procedures;
  /// The grouped AVPs that those requests may have. The AVPs inside them are checked for wrong
  /// lengths.
  std::span<const Avp> groups;
  /// Maps a service's error to the result code of the answer.
  Status (*status_of)(const Call& call, const auc::Error& error);

  /// Describes a request that carries a notice to a node.
  struct Notifying {
    Command command;
    void (*write_avps)(Writer& out, const auc::Notice& notice);
  };
  /// These two are absent if the application makes no registrations.
  std::optional<Notifying> cancelling;
  std::optional<Notifying> updating;
  /// Whether a node that does not take an update must lose the subscriber instead.
  bool needs_updates_taken = false;
  /// Whether its messages have a plain Auth-Application-Id, and no Auth-Session-State.
  bool has_sessions = false;
};

struct Identity {
  std::string host;
  std::string realm;
};

/// This end of every connection: who it is, and which applications it offers.
class LocalNode {
 public:
  LocalNode(Identity identity, std::vector<Application> applications);

  const Identity& identity() const { return identity_; }
  std::span<const Application> applications() const { return applications_; }
  /// Returns null for an application that is not offered.
  const Application* application(std::uint32_t id) const;
  /// The grouped AVPs of the base protocol and of all the applications.
  std::span<const Avp> groups() const { return groups_; }
  /// Returns words for an error message, such as "neither Cx nor S6a". `also` is added as the last
  /// name, unless it is empty.
  std::string none_of_the_applications(std::string_view also = {}) const;

  void write_origin(Writer& out) const;

 private:
  Identity identity_;
  std::vector<Application> applications_;
  std::vector<Avp> groups_;
};

/// Writes Vendor-Specific-Application-Id.
void write_application_id(Writer& out, const Application& application);
/// Writes what every message of an application has after its Session-Id.
void write_preamble(Writer& out, const Application& application);

}  // namespace quintet::diameter
