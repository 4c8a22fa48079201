// Asks REST for vectors, singly, in bulk or packed, or logs in through its Digest route.
#include <cstring>

#include <boost/json/object.hpp>
#include <boost/json/serialize.hpp>
#include <simdjson.h>

#include "api/load/session.hpp"
#include "api/load/vector_json.hpp"
#include "api/wire/packed_vector.hpp"
#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "auc/subscriber/ims_identity.hpp"

namespace quintet::load {
namespace {

constexpr std::size_t bulk_size = 1000;

std::string_view header_in(std::string_view head, std::string_view name_and_colon) {
  for (std::size_t at = head.find('\n'); at != std::string::npos; at = head.find('\n', at + 1)) {
    if (const std::string_view rest = head.substr(at + 1);
        auc::starts_with_ignoring_case(rest, name_and_colon)) {
      return auc::trim(rest.substr(0, rest.find('\r')).substr(name_and_colon.size()));
    }
  }
  return {};
}

// One HTTP request is in flight at a time.
class HttpSession final : public Session {
 public:
  explicit HttpSession(Run& run) : Session(run, is_in_bulk(run.settings().via) ? bulk_size : 1) {}

  bool has_room() const override { return asked_.empty() && Session::has_room(); }
  void send(Sim& sim) override { waiting_.push_back(&sim); }
  void on_timeout(Sim& /*sim*/) override { disconnect("timeout"); }

  void flush() override {
    if (asked_.empty() && !waiting_.empty() && is_ready()) {
      std::swap(asked_, waiting_);
      compose();
    }
    Session::flush();
  }

 private:
  void open() override {
    asked_.clear();
    waiting_.clear();
    become_ready();
  }

  void post(std::string_view path, std::string_view body) {
    output_.append("POST ").append(settings_.path_prefix).append(path).append(headers_);
    output_.append(std::to_string(body.size())).append("\r\n\r\n").append(body);
  }

  void append_members(const Sim& sim) {
    body_ += settings_.request_members;
    if (sim.resync) {
      body_ += fmt::format(R"(,"resync":{{"rand":"{}","auts":"{}"}})",
                           auc::to_hex(sim.resync->rand), auc::to_hex(sim.resync->auts));
    }
  }

  void post_login(const Sim& sim, std::string_view name, std::string_view value) {
    const boost::json::object login{{"realm", realm_of(sim)},
                                    {"method", "REGISTER"},
                                    {"algorithm", settings_.algorithm},
                                    {name, value}};
    post("/v1/digest/authenticate", serialize(login));
  }

  void compose() {
    Sim& first = *asked_.front();
    // The packed route cannot resynchronise, so a request with an AUTS goes as JSON.
    is_packed_ = settings_.via == Via::packed && std::ranges::none_of(asked_, [](const Sim* sim) {
                   return sim->resync.has_value();
                 });
    if (settings_.via == Via::digest) {
      begin_login(first);
      post_login(first, "username", impi_of(first.subscriber));
    } else if (settings_.via == Via::rest) {
      body_ = "{";
      append_members(first);
      post("/v1/subscribers/" + first.subscriber.imsi.text() + "/vectors", body_ += '}');
    } else if (is_packed_) {
      body_.clear();
      for (const Sim* const sim : asked_) {
        body_.append(sim->subscriber.imsi.text()) += '\n';
      }
      post("/v1/vectors/packed?" + settings_.request_query, body_);
    } else {
      body_ = R"({"requests":[)";
      for (const Sim* const sim : asked_) {
        body_.append(R"({"imsi":")").append(sim->subscriber.imsi.text()).append("\",");
        append_members(*sim);
        body_ += "},";
      }
      body_.back() = ']';
      post("/v1/vectors", body_ += '}');
    }
  }

  std::size_t receive(std::string_view input) override {
    const std::size_t head_size = input.find("\r\n\r\n");
    if (head_size == std::string::npos) {
      return 0;
    }
    const std::string_view head = input.substr(0, head_size);
    const std::optional<std::uint64_t> length =
        auc::parse_number(header_in(head, "Content-Length:"));
    if (!head.starts_with("HTTP/1.1 ") || !length || asked_.empty()) {
      disconnect(malformed);
      return 0;
    }
    const std::string_view body = input.substr(head_size + 4, *length);
    if (body.size() < *length) {
      return 0;
    }
    const std::string_view status = head.substr(9, 3);
    if (is_packed_ && status == "200" &&
        body.size() == asked_.size() * sizeof(wire::PackedVector)) {
      take_packed(body);
    } else {
      take_answer(status, parser_.parse(body.data(), body.size()));
    }
    if (auc::equal_ignoring_case(header_in(head, "Connection:"), "close")) {
      disconnect("connection_closed");
    }
    return head_size + 4 + body.size();
  }

  void take_answer(std::string_view status, const Json& answer) {
    if (status == "200" && settings_.via == Via::digest) {
      return take_verdict(*asked_.front(), answer);
    }
    answered_.clear();
    std::swap(answered_, asked_);
    auto sim = answered_.begin();
    simdjson::dom::array results;
    std::string failure(malformed);
    if (status != "200") {
      const std::string_view code = text_in(answer["code"]);
      failure = code.empty() ? "http_" + std::string(status) : code;
    } else if (settings_.via == Via::rest) {
      take_result(**sim++, answer);
    } else if (answer["results"].get(results) == simdjson::SUCCESS &&
               results.size() == answered_.size()) {
      for (const simdjson::dom::element result : results) {
        take_result(**sim++, simdjson::dom::element(result));
      }
    }
    for (; sim != answered_.end(); ++sim) {
      run_.finish(**sim, failure);
    }
  }

  void take_packed(std::string_view records) {
    answered_.clear();
    std::swap(answered_, asked_);
    for (Sim* const sim : answered_) {
      wire::PackedVector record{};
      std::memcpy(&record, records.data(), sizeof record);
      records.remove_prefix(sizeof record);
      if (const int status = record.status[0] << 8 | record.status[1]; status != 200) {
        run_.finish(*sim, fmt::format("http_{}", status));
      } else if (record.response_bytes > sizeof(Block)) {
        run_.finish(*sim, malformed);
      } else {
        const auc::Vector vector{record.rand, record.autn, Secret<32>(record.keys),
                                 concat(record.response, Block{}), record.response_bytes};
        conclude(*sim, sim->check(settings_.request, vector));
      }
    }
  }

  void take_result(Sim& sim, const Json& result) {
    if (auc::Vector vector{}; read_vector(result["vectors"].at(0), vector)) {
      return conclude(sim, sim.check(settings_.request, vector));
    }
    const std::string_view code = text_in(result["error"]["code"]);
    run_.finish(sim, code.empty() ? malformed : code);
  }

  void take_verdict(Sim& sim, const Json& verdict) {
    const std::string_view result = text_in(verdict["result"]);
    asked_.clear();
    if (result == "challenge") {
      if (const auto credentials =
              answer_challenge(sim, {std::string(text_in(verdict["www_authenticate"]))})) {
        asked_.push_back(&sim);
        post_login(sim, "authorization", *credentials);
      }
    } else if (result != "ok") {
      const std::string_view reason = text_in(verdict["reason"]);
      run_.finish(sim, reason.empty() ? malformed : reason);
    } else if (!sim.login->check_success(text_in(verdict["authentication_info"]), "")) {
      run_.finish(sim, "wrong_rspauth");
    } else {
      const auto agrees = [&](const auc::digest::SessionKey& key) {
        return text_in(verdict["keys"][key.name]) == key.hex;
      };
      run_.finish(sim, std::ranges::all_of(sim.login->keys(), agrees) ? "" : "wrong_key");
    }
  }

  const Settings& settings_ = run_.settings();
  const std::string headers_ =
      fmt::format(" HTTP/1.1\r\nHost: {}\r\nX-API-Key: {}\r\nContent-Length: ", settings_.host,
                  settings_.token);
  simdjson::dom::parser parser_;
  std::string body_;
  bool is_packed_ = false;
  std::vector<Sim*> waiting_;
  std::vector<Sim*> asked_;
  std::vector<Sim*> answered_;
};

}  // namespace

std::unique_ptr<Session> make_http_session(Run& run) {
  return std::make_unique<HttpSession>(run);
}

}  // namespace quintet::load
