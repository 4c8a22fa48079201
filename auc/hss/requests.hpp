// What the nodes of a core network ask of the HSS, whichever protocol they speak.
#pragma once

#include "auc/aka/vector.hpp"
#include "auc/subscriber/mobility.hpp"

namespace quintet::auc {

/// An AMF, an MME, an SGSN or a VLR reports that it serves a subscriber (TS 29.503 5.3.2.2.2,
/// TS 29.272 5.2.1.1, TS 29.002 8.1.2).
struct LocationUpdate {
  Imsi imsi;
  Registration registration;
  std::string imei;  ///< Empty if the node reports none.
  /// The phone attaches anew, so it has left an MME for an SGSN or the reverse, if it had one.
  bool is_initial_attach = false;
  /// An MME says that the phone does not stay registered at an SGSN as well.
  bool is_single_registration = false;
  /// It completes a request that `check_attach` has admitted already.
  bool is_admitted = false;
  std::optional<Access> access;  ///< The kind of radio, if the node has said it.
};

/// How a CSCF names a user. One of the two identities may be empty.
struct ImsUser {
  std::string impi;
  std::string impu;

  /// The domain that the user registers in.
  std::string realm() const;
};

/// User-Authorization-Type (TS 29.229 6.3.24), with the same numbers.
enum class AuthorizationType { registration, de_registration, registration_and_capabilities };

/// The outcome of a server assignment for a user who exists.
struct ServerAssignment {
  /// The subscriber after the assignment, or as it was if that was refused.
  Subscriber subscriber;
  std::optional<Error> refusal;
};

/// An S-CSCF asks for what it needs to authenticate a user (TS 29.228 6.3).
struct ImsAuthentication {
  ImsUser user;
  Registration scscf;
  /// With `any`, a subscriber that has a card gets AKA.
  enum class Scheme { aka, password, any, unsupported };
  Scheme scheme = Scheme::aka;
  unsigned count = 1;
  std::optional<SyncFailure> resync;
};

/// For AKA it has vectors. For plain Digest it has the two other members instead.
struct ImsCredentials {
  std::vector<Vector> vectors;
  std::string realm;
  std::string ha1;  ///< The hash of the user's name, the realm and the password (RFC 2617 3.2.2.2).
};

/// The values of Server-Assignment-Type on SWx, grouped by their effect (TS 29.273 8.1.2.2.2).
enum class AaaAssignment { registration, deregistration, data_request };

}  // namespace quintet::auc
