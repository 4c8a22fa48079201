// Serves hostapd's eap_sim_db protocol, for EAP-SIM, EAP-AKA and EAP-AKA'. Each datagram is a line
// of text, with binary values in hex. Requests are on the left, and their replies on the right:
//
//     SIM-REQ-AUTH <imsi> <count>      SIM-RESP-AUTH <imsi> <kc>:<sres>:<rand> ...
//     AKA-REQ-AUTH <imsi>              AKA-RESP-AUTH <imsi> <rand> <autn> <ik> <ck> <res>
//     AKA-AUTS <imsi> <auts> <rand>    no reply, and the next request depends on it
//
// A refusal has FAILURE after the IMSI. hostapd's address changes with each start, so all users of
// the socket count as one client.
#pragma once

#include "api/peers/session.hpp"

namespace quintet::eap {

/// Serves requests for as long as the socket's event loop runs.
class Gateway {
 public:
  Gateway(std::unique_ptr<net::DatagramSocket> socket, const peers::Context& context);

 private:
  using Datagram = net::DatagramSocket::Datagram;

  void advance();
  bool is_busy() const;
  auc::Requester requester(std::string_view procedure) const;
  void identify(Datagram first);
  void handle(const Datagram& datagram);
  void resynchronise(auc::Imsi imsi, std::span<const std::string> words);
  void ask(const std::string& sender, auc::VectorRequest request);
  void reply(const std::string& sender, std::string_view line);
  void report_fault(std::string_view cause);
  void finish(const auc::Result<auc::Issued>& issued);

  std::unique_ptr<net::DatagramSocket> socket_;
  const peers::Context& context_;
  auc::Batcher batcher_;
  std::shared_ptr<auc::Caller> caller_;
  std::size_t in_progress_ = 0;
  bool awaits_answers_ = false;
};

}  // namespace quintet::eap
