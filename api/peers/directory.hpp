// The peers: nodes of a core network, which have a name and no token. Each is a client, enrolled
// when it is first seen, and so keeps its IND. Thread-safe.
#pragma once

#include "api/net/endpoint.hpp"
#include "auc/throttle.hpp"
#include "auc/vector_service.hpp"

namespace quintet::peers {

enum class Interface { diameter, gsup, eap };

}  // namespace quintet::peers

template <>
inline constexpr auto quintet::auc::names<quintet::peers::Interface> = name_list("diameter", "gsup",
                                                                                 "eap");

namespace quintet::peers {

class Session;

using auc::Cancellation;

class Directory {
 public:
  /// Half of the clients, so that peers cannot crowd out the others.
  static constexpr std::size_t max_peers = auc::max_clients / 2;

  struct Link {
    Interface interface;
    std::string client;
    net::Address address;
    std::int64_t since;  ///< in Unix time
    std::weak_ptr<Session> session;
    auc::Executor* executor;
  };

  Directory(auc::Store& store, auc::ClientRegistry& clients);
  Directory(const Directory&) = delete;
  Directory& operator=(const Directory&) = delete;
  ~Directory();

  void enrol(Interface interface, std::string_view identity,
             auc::Done<std::shared_ptr<auc::Caller>> done);

  void add(const Session& session, Link link);
  void remove(const Session& session);
  /// Oldest first.
  std::vector<Link> links() const;

  /// Sends it if the node is connected here. If not, it is for the other servers of the store.
  void cancel(const Cancellation& cancellation);
  /// Does so for `node`, if the subscriber was at another one of those before.
  void cancel_if_left(const auc::Relocated& moved, auc::Node node, Cancellation::Reason reason);

  /// Counts and logs a message that breaks its protocol.
  void complain(Interface interface, std::string_view who, std::string_view cause);
  /// Logs a request that is refused, or another event that a peer could repeat without end.
  void note(Interface interface, std::string_view who, std::string_view what);
  const auc::Tally<auc::names<Interface>.size()>& complaints() const { return complaints_; }

 private:
  bool send_here(const Cancellation& cancellation);
  auc::Result<std::shared_ptr<auc::Caller>> caller_named(const std::string& name) const;

  auc::Store& store_;
  auc::ClientRegistry& clients_;
  mutable std::mutex mutex_;
  std::vector<std::pair<const Session*, Link>> links_;
  auc::Tally<auc::names<Interface>.size()> complaints_;
  std::array<auc::Throttle, auc::names<Interface>.size()> complaint_throttles_;
  std::array<auc::Throttle, auc::names<Interface>.size()> note_throttles_;
};

}  // namespace quintet::peers
