// The HSS. It resolves identities, registers and deregisters subscribers, and cancels them at the
// nodes that they have left, in the same way for every protocol.
//
// Each procedure charges its caller before it touches the store, puts what happened on the
// timeline, and completes on the requester's executor.
#pragma once

#include <mutex>

#include "auc/base/throttle.hpp"
#include "auc/hss/requests.hpp"
#include "auc/subscriber/home_key_cache.hpp"
#include "auc/subscriber/notice.hpp"
#include "auc/subscriber/profiles.hpp"
#include "auc/vectors/batcher.hpp"

namespace quintet::auc {

class Cluster;
class SubscriberStore;
struct RegistrationChange;

/// Takes notices to the nodes that are connected to this server. Any thread may call it.
class NoticeSender {
 public:
  virtual ~NoticeSender() = default;

  virtual bool is_connected(const Registration& registration) const = 0;
  /// Returns false if the node is not connected here.
  virtual bool send(const Notice& notice) = 0;
  /// The node has the subscriber again, so an earlier notice that still waits must not go.
  virtual void supersede(Imsi imsi, const Registration& registration) = 0;
  /// `is_relayed` says whether the other servers of the store have been asked to send it.
  virtual void report_unsent(const Notice& notice, bool is_relayed) = 0;
};

/// Thread-safe.
class HssService {
 public:
  /// Servers that share a store must share `key`, and use it for nothing else. With `defers_edits`,
  /// a node hears of an edit only if that ends its registration.
  HssService(SubscriberStore& store, Cluster& cluster, Admission& admission, VectorService& vectors,
             Timeline& timeline, const Secret<32>& key, bool defers_edits);
  HssService(const HssService&) = delete;
  HssService& operator=(const HssService&) = delete;
  ~HssService();

  /// While `sender` is null, notices are dropped.
  void set_notice_sender(NoticeSender* sender);

  /// Every subscriber that this service gives out has the settings of its profile.
  ProfileCache& profiles() { return profiles_; }
  /// Asks the store. The caller must have checked the requester's rights.
  void find(const Requester& who, Imsi imsi, Done<Subscriber> done);

  // identities.cpp. These three are steps of a request, whose look-up is admitted already.

  /// The IMSI to charge for an IMPI before the store is asked: the one that the IMPI starts with,
  /// or else a placeholder that depends only on the IMPI.
  Imsi presumed_imsi(std::string_view impi) const;
  /// Finds whose IMPI it is, and gives the presumed IMSI if it is stored for nobody. To a client,
  /// an IMPI whose holder is outside its IMSI prefixes is nobody's.
  void resolve_impi(const Requester& who, std::string_view impi, Done<Imsi> done);
  /// Finds the subscriber, and fails with Cause::wrong_identity unless it owns `impu` in `realm`.
  void find_owner(const Requester& who, Imsi imsi, std::string impu, std::string realm,
                  Done<Subscriber> done);

  /// Gives the password of a subscriber that is enabled and has one.
  void find_password(const Requester& who, Imsi imsi, Done<Password> done);

  // locations.cpp, for an AMF, an MME, an SGSN or a VLR.

  /// Gives the subscriber if such a node may serve it. It registers nothing.
  void check_attach(const Requester& who, Imsi imsi, Node node, Done<Subscriber> done);
  /// Gives the subscriber if it is enabled.
  void find_enabled(const Requester& who, Imsi imsi, Done<Subscriber> done);
  void update_location(const Requester& who, LocationUpdate update, Done<Subscriber> done);
  /// Deregisters the subscriber from those of `nodes` at which `name` serves it, and gives those.
  void purge(const Requester& who, Imsi imsi, std::vector<Node> nodes, std::string name,
             Done<std::vector<Node>> done);
  /// Stores the IMEI, unless it is empty. With `serving_node`, it fails with Cause::not_registered
  /// unless an MME or an SGSN of that name serves the subscriber.
  void report_imei(const Requester& who, Imsi imsi, std::string imei,
                   std::optional<std::string> serving_node, Done<> done);

  /// Registers or deregisters the user at a 3GPP AAA server, or only checks that it is the one that
  /// serves the user (TS 29.273 8.1.2.2).
  void assign_aaa(const Requester& who, Imsi imsi, AaaAssignment assignment, Registration aaa,
                  Done<Subscriber> done);

  // five_g.cpp, for the other functions of a 5G core.

  HomeKeyCache& home_keys() { return home_keys_; }
  /// Gives the IMSI that a SUCI conceals. Unless it has the null scheme, that costs a token, and a
  /// failure goes on the timeline and into the log.
  Result<Imsi> open_suci(const Requester& who, const Suci& suci);
  /// Puts an AUSF's verdict on the timeline.
  void report_authentication(const Requester& who, Imsi imsi, bool has_succeeded, Done<> done);
  /// Stores where the AMF called `amf` wants to hear of changed data, if it serves the subscriber
  /// (TS 29.503 5.2.2.3).
  void subscribe_to_data(const Requester& who, Imsi imsi, std::string amf, std::string id,
                         std::string callback, Done<> done);
  void unsubscribe_from_data(const Requester& who, Imsi imsi, std::string id, Done<> done);
  /// Completes a request that releases something of which we keep no record. Only a rule can fail
  /// it.
  void acknowledge(const Requester& who, Imsi imsi, Done<> done);

  // ims.cpp, for a CSCF. An S-CSCF's name is empty where the I-CSCF may choose any.

  /// Gives the S-CSCF that should take the user's REGISTER (TS 29.228 6.1.1).
  void authorize_registration(const Requester& who, const ImsUser& user, AuthorizationType type,
                              Done<std::string> done);
  /// Gives the S-CSCF that should take a request to or from the user (TS 29.228 6.1.4).
  void locate(const Requester& who, std::string impu, bool is_originating, Done<std::string> done);
  /// Registers or deregisters the user at an S-CSCF (TS 29.228 6.1.2).
  void assign_server(const Requester& who, const ImsUser& user, Assignment assignment,
                     Registration scscf, Done<ServerAssignment> done);
  /// Any quintets are issued through `batcher`, which `done` must own.
  void authenticate(const Requester& who, Batcher& batcher, ImsAuthentication request,
                    Done<ImsCredentials> done);

  // notices.cpp, for what an administrator does.

  /// Ends all the subscriber's registrations in the way that lets its phone attach again, and gives
  /// them. The caller must have checked the requester's rights.
  void detach(const Requester& who, Imsi imsi, Done<Registrations> done);
  /// Does that for one node, which has not taken an update.
  void detach_from(Imsi imsi, const Registration& registration);
  /// Tells the nodes that serve the subscribers of a named profile that it has changed. That work
  /// goes on in the background.
  void follow_profile(const std::string& name, std::shared_ptr<const NamedProfile> before,
                      std::optional<Imsi> after = {});

 private:
  using RegistrationEdit = std::function<Result<>(Subscriber&)>;
  /// The kinds of node to cancel the subscriber at if an edit takes it from them, and why.
  using CancelAt = std::vector<std::pair<Node, Notice::Reason>>;
  /// A request costs one token once its subscriber is known, unless its vectors will pay for it.
  enum class Charge { one_token, with_the_vectors };

  Emulator& emulator() { return vectors_.emulator(); }
  Imsi placeholder_for(std::string_view name) const;
  /// Finds the subscriber who has both of the user's identities.
  void identify(const Requester& who, const ImsUser& user, Charge charge, Done<Subscriber> done);
  void identify_by_impi(const Requester& who, const ImsUser& user, Charge charge,
                        Done<Subscriber> done);
  void identify_by_impu(const Requester& who, const std::string& impu, Charge charge,
                        Done<Subscriber> done);
  Result<> admit(Caller& caller, Imsi imsi, Charge charge);
  void send_quintets(const Requester& who, Batcher& batcher, ImsAuthentication request,
                     Subscriber subscriber, Done<ImsCredentials> done);
  void send_ha1(const Requester& who, ImsAuthentication request, Subscriber subscriber,
                Done<ImsCredentials> done);
  Done<Subscriber> resolve_and_resume(const Requester& who, Done<Subscriber> done);
  void find_if(const Requester& who, Imsi imsi, std::function<Result<>(const Subscriber&)> check,
               Done<Subscriber> done);

  void edit_registrations(const Requester& who, Imsi imsi, RegistrationEdit edit,
                          CancelAt cancel_at, Done<RegistrationChange> done);
  void record(const Caller& caller, const RegistrationChange& change);
  static Notice notice_of(const Subscriber& subscriber, Registration registration,
                          Notice::Reason reason);
  void send(const Notice& notice);
  void send_unless_stale(const Notice& notice);
  void follow_edit(const EditedRegistrations& edit);
  using Decide =
      std::function<std::optional<Notice::Reason>(const Registration&, const Subscriber& now)>;
  void notify(Imsi imsi, Registrations registrations, Decide decide, Done<> done);
  void notify_of_edit(const Subscriber& old, Registrations registrations, Done<> done);
  void expect_login(const Requester& who, Subscriber subscriber, Registration scscf, Done<> done);

  SubscriberStore& store_;
  Cluster& cluster_;
  Admission& admission_;
  VectorService& vectors_;
  Timeline& timeline_;
  const Secret<32> key_;
  const bool defers_edits_;
  HomeKeyCache home_keys_;
  ProfileCache profiles_;
  Throttle suci_log_{10};

  std::mutex sender_mutex_;
  NoticeSender* sender_ = nullptr;
};

}  // namespace quintet::auc
