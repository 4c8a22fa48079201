#pragma once

#include "api/gsup/message.hpp"
#include "api/peers/session.hpp"

namespace quintet::gsup {

/// The procedures of GSUP, for one session, whose peer has a client.
class Hlr {
 public:
  explicit Hlr(peers::Session& session) : session_(session) {}

  void handle(const Message& message);
  void cancel(const peers::Cancellation& cancellation);

 private:
  void send_auth_info(const Message& request, auc::Imsi imsi);
  void update_location(const Message& request, auc::Imsi imsi);
  void insert_data(const Message& request, const auc::Subscriber& subscriber);
  void finish_update(const Message& reply, auc::Imsi imsi);
  void purge_ms(const Message& request, auc::Imsi imsi);
  void check_imei(const Message& request, auc::Imsi imsi);

  bool is_admitted(const Message& request, auc::Imsi imsi);
  /// Refuses `request` if the store fails, and otherwise runs `next`.
  void relocate(const Message& request, auc::Imsi imsi, auc::Store::Move move,
                std::function<void(const auc::Relocated&)> next);
  auc::Registration registration_for(const Message& request) const;

  /// To the node that sent `request`, about the same IMSI.
  void send(const Message& request, Type type, Kind kind, auto body);
  void answer(const Message& request, auto body);
  void refuse(const Message& request, Cause cause);
  void refuse(const Message& request, const auc::Error& error);
  void reject(const Message& request, Cause cause, std::string_view why);

  peers::Session& session_;
  /// UpdateLocation requests that wait for the result of their InsertSubscriberData, oldest first.
  std::deque<std::pair<auc::Imsi, Message>> updates_;
};

}  // namespace quintet::gsup
