// Asks a UDM for vectors as an AUSF does, over HTTP/2.
#include "api/http_client/http2_client.hpp"
#include "api/load/session.hpp"
#include "api/load/vector_json.hpp"
#include "auc/base/hex.hpp"
#include "auc/identity/plmn.hpp"
#include "auc/identity/suci.hpp"

namespace quintet::load {
namespace {

// A phone conceals its identity anew each time. That takes twice as long as to open it, and the
// server's work is the same, so each card here does it only once.
std::string supi_or_suci_of(auc::Imsi imsi, const std::optional<Concealment>& concealment) {
  if (!concealment) {
    return "imsi-" + imsi.text();
  }
  const auc::Plmn home = auc::Plmn::home_of(imsi);
  const auc::Ecies ephemeral(auc::EciesPrivateKey::generate(concealment->profile));
  const std::string msin = imsi.text().substr(home.mcc().size() + home.mnc().size());
  const std::string output =
      ephemeral.encrypt(concealment->public_key, auc::msin_to_bcd(msin)).value_or("");
  return fmt::format("suci-0-{}-{}-0-{}-{}-{}", home.mcc(), home.mnc(),
                     protection_scheme_of(concealment->profile), concealment->key_id,
                     auc::to_hex(auc::bytes_of(output)));
}

class NudmSession final : public Session {
 public:
  explicit NudmSession(Run& run) : Session(run, streams) {}

  void send(Sim& sim) override {
    if (sim.supi_or_suci.empty()) {
      sim.supi_or_suci = supi_or_suci_of(sim.subscriber.imsi, settings_.concealment);
    }
    std::string body = body_start_;
    if (sim.resync) {
      body += fmt::format(R"(,"resynchronizationInfo":{{"rand":"{}","auts":"{}"}})",
                          auc::to_hex(sim.resync->rand), auc::to_hex(sim.resync->auts));
    }
    sim.stream = client_->submit(
        "POST",
        fmt::format("{}/nudm-ueau/v1/{}/security-information/generate-auth-data",
                    settings_.path_prefix, sim.supi_or_suci),
        headers_, body + '}', [this, &sim](const http::Answer& answer) { take(sim, answer); });
  }

  void flush() override {
    if (is_ready()) {
      client_->collect_output(output_);
    }
    Session::flush();
  }

  void on_timeout(Sim& sim) override {
    client_->cancel(sim.stream);
    Session::on_timeout(sim);
  }

 private:
  static constexpr std::size_t streams = 32;

  void open() override {
    client_.emplace(http::Location{.host_and_port = settings_.authority,
                                   .is_secure = settings_.tls.has_value()});
    become_ready();
  }

  std::size_t receive(std::string_view input) override {
    if (!client_->receive(input)) {
      disconnect("connection_closed");
    }
    return input.size();
  }

  void take(Sim& sim, const http::Answer& answer) {
    const Json json = parser_.parse(answer.body);
    if (answer.status != 200) {
      const std::string cause = auc::lower_case(text_in(json["cause"]));
      const std::string status =
          answer.status == 0 ? "stream_reset" : fmt::format("http_{}", answer.status);
      return run_.finish(sim, cause.empty() ? status : cause);
    }
    auc::Vector vector{};
    if (!read_vector(json["authenticationVector"], vector)) {
      return run_.finish(sim, malformed);
    }
    if (const std::string_view supi = text_in(json["supi"]);
        (settings_.concealment || !supi.empty()) && supi != "imsi-" + sim.subscriber.imsi.text()) {
      return run_.finish(sim, "wrong_supi");
    }
    const bool is_eap = text_in(json["authType"]) == "EAP_AKA_PRIME";
    conclude(sim,
             sim.check({.type = is_eap ? auc::VectorType::eap_aka_prime : auc::VectorType::five_g,
                        .network = settings_.request.network},
                       vector));
  }

  const Settings& settings_ = run_.settings();
  const http::Headers headers_{{"content-type", "application/json"}, {"user-agent", "AUSF"}};
  const std::string body_start_ = fmt::format(
      R"({{"ausfInstanceId":"00000000-0000-4000-8000-000000000001","servingNetworkName":"{}")",
      settings_.request.network.text());
  std::optional<http::Http2Client> client_;
  simdjson::dom::parser parser_;
};

}  // namespace

std::unique_ptr<Session> make_nudm_session(Run& run) {
  return std::make_unique<NudmSession>(run);
}

}  // namespace quintet::load
