#pragma once

#include <deque>

#include "api/gsup/hlr/call.hpp"

namespace quintet::gsup {

/// The procedures of GSUP for one session, whose peer has said who it is.
class Hlr {
 public:
  explicit Hlr(peers::Session& session) : session_(session) {}

  void handle(Message message);
  void notify(const peers::Notice& notice);

 private:
  void send_auth_info(Call& call, auc::Imsi imsi);
  void update_location(Call& call, auc::Imsi imsi);
  void insert_data(Call& call, const auc::Subscriber& subscriber);
  void finish_update(const Message& reply, auc::Imsi imsi);
  void purge_ms(Call& call, auc::Imsi imsi);
  void check_imei(Call& call, auc::Imsi imsi);
  void process_ss(Call& call, auc::Imsi imsi);

  auc::HssService& hss() const { return session_.services().hss; }
  auc::Registration registration_for(const Message& request) const;

  peers::Session& session_;
  /// The UpdateLocation requests that wait for the result of their InsertSubscriberData, oldest
  /// first.
  std::deque<std::pair<auc::Imsi, Message>> updates_;
};

}  // namespace quintet::gsup
