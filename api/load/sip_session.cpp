// Registers each SIM with a SIP registrar, over UDP.
#include "api/load/session.hpp"
#include "api/sip/registration.hpp"
#include "api/sip/response.hpp"
#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "auc/crypto/random.hpp"
#include "auc/subscriber/ims_identity.hpp"

namespace quintet::load {
namespace {

constexpr std::size_t sip_window = 16;
constexpr std::chrono::milliseconds first_retransmission{500};  // T1 of RFC 3261

class SipSession final : public Session {
 public:
  explicit SipSession(Run& run) : Session(run, sip_window, Transport::udp) {}

  void send(Sim& sim) override {
    begin_login(sim);
    transmit(sim, {"Authorization", sim.login->identity_only(realm_of(sim))});
  }

  void on_tick() override {
    std::erase_if(transactions_, [&](const auto& each) {
      return find(each.second.index, each.second.serial) == nullptr;
    });
    const Clock::time_point now = Clock::now();
    for (auto& [branch, transaction] : transactions_) {
      if (now > transaction.sent + transaction.wait) {
        send_datagram(transaction.message);
        transaction.sent = now;
        transaction.wait *= 2;
      }
    }
  }

 private:
  struct Transaction {
    std::size_t index;
    std::uint32_t serial;
    std::string message;
    Clock::time_point sent = Clock::now();
    Clock::duration wait = first_retransmission;
  };

  void transmit(const Sim& sim, const http::Headers::value_type& credentials) {
    const std::string impi = impi_of(sim.subscriber);
    const std::vector<std::string>& impus = sim.subscriber.profile.impu;
    const std::string realm = realm_of(sim);
    const std::string own = fmt::format("sip:{}@{}", impi.substr(0, impi.find('@')), realm);
    const sip::RegisterRequest request{
        .request_uri = "sip:" + realm,
        .address_of_record = impus.empty() ? own : impus.front(),
        .local_address = local_address(),
        .call_id = fmt::format("{}-{}-{}", word_, index_of(sim), sim.serial),
        .branch = fmt::format("z9hG4bK{}{:x}", word_, ++branches_),
        .cseq = sim.messages + 1,
        .expires = 600};
    const Transaction& added =
        transactions_[request.branch] = {index_of(sim), sim.serial, request.compose({credentials})};
    send_datagram(added.message);
  }

  static std::string branch_in(std::string_view message) {
    constexpr std::string_view name = "branch=";
    const std::size_t start = message.find(name);
    const std::string_view rest =
        start == std::string::npos ? "" : message.substr(start + name.size());
    return std::string(rest.substr(0, rest.find_first_of(";, \r")));
  }

  std::size_t receive(std::string_view input) override {
    const std::optional<http::Answer> answer = sip::parse_response(input);
    if (answer && answer->status >= 200) {
      const auto ended = transactions_.extract(branch_in(input));
      if (Sim* const sim = ended ? find(ended.mapped().index, ended.mapped().serial) : nullptr) {
        take_final(*sim, *answer);
      }
    }
    return input.size();
  }

  void take_final(Sim& sim, const http::Answer& answer) {
    if (answer.status == 401 || answer.status == 407) {
      const bool is_proxy = answer.status == 407;
      if (const auto credentials = answer_challenge(
              sim, answer.all(is_proxy ? "Proxy-Authenticate" : "WWW-Authenticate"))) {
        transmit(sim, {is_proxy ? "Proxy-Authorization" : "Authorization", *credentials});
      }
    } else if (answer.status < 300) {
      const std::vector<std::string> info = answer.all("Authentication-Info");
      const bool is_proved =
          sim.login->check_success(info.empty() ? "" : info.front(), answer.body).has_value();
      run_.finish(sim, is_proved ? "" : "wrong_rspauth");
    } else {
      run_.finish(sim, fmt::format("sip_{}", answer.status));
    }
  }

  const std::string word_ = auc::to_hex(auc::random_value<Bytes<8>>());
  std::uint64_t branches_ = 0;
  std::map<std::string, Transaction> transactions_;
};

}  // namespace

std::unique_ptr<Session> make_sip_session(Run& run) {
  return std::make_unique<SipSession>(run);
}

}  // namespace quintet::load
