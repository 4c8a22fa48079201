#include "api/eap/gateway.hpp"

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"

namespace quintet::eap {
namespace {

using auc::PeerProtocol;
using auc::to_hex;
using auc::VectorType;

constexpr std::string_view who = "eap:hostapd";
constexpr std::size_t max_batch = 256;
constexpr std::uint64_t max_triplets = 3;  // RFC 4186 9.3

std::string start_of_reply(VectorType type, std::string_view imsi) {
  return fmt::format("{}-RESP-AUTH {}", type == VectorType::gsm ? "SIM" : "AKA", imsi);
}

std::string text_of(VectorType type, const auc::Vector& vector) {
  const ByteView keys = vector.keys.expose();
  if (type == VectorType::gsm) {
    return fmt::format(" {}:{}:{}", to_hex(keys.first(8)), to_hex(vector.res()),
                       to_hex(vector.rand));
  }
  return fmt::format(" {} {} {} {} {}", to_hex(vector.rand), to_hex(vector.autn),
                     to_hex(keys.last(16)), to_hex(keys.first(16)), to_hex(vector.res()));
}

}  // namespace

Gateway::Gateway(std::unique_ptr<net::DatagramSocket> socket, const peers::Context& context)
    : socket_(std::move(socket)),
      context_(context),
      batcher_(context.services.vectors, auc::Batcher::Serves::one_peer) {
  socket_->executor().post([this] { advance(); });
}

// Reads one batch of datagrams. The next batch is read only when this one is answered, so that
// requests are served in order.
void Gateway::advance() {
  bool is_drained = false;
  for (std::size_t i = 0; i < max_batch && !is_drained; ++i) {
    std::optional<Datagram> datagram = socket_->receive();
    is_drained = !datagram;
    if (datagram && in_progress_ == 0 && (!caller_ || caller_->revoked)) {
      return identify(std::move(*datagram));
    }
    if (datagram) {
      handle(*datagram);
    }
    if (socket_->executor().should_yield()) {
      break;
    }
  }
  batcher_.flush();
  if (is_busy()) {
    awaits_answers_ = true;
  } else if (is_drained) {
    socket_->when_readable([this] { advance(); });
  } else {
    socket_->executor().post([this] { advance(); });
  }
}

// A request that a rule delays must not hold up the others.
bool Gateway::is_busy() const {
  return in_progress_ > socket_->executor().delayed_requests;
}

auc::Requester Gateway::requester(std::string_view procedure) const {
  return {caller_, socket_->executor(), {}, auc::Interface::eap, procedure};
}

void Gateway::identify(Datagram first) {
  auto resume = [this,
                 first = std::move(first)](const auc::Result<std::shared_ptr<auc::Caller>>& found) {
    caller_ = found.value_or(nullptr);
    if (!found) {
      report_fault(found.error().detail);
    }
    handle(first);
    socket_->executor().post([this] { advance(); });
  };
  context_.services.clients.find_or_add_peer(socket_->executor(), PeerProtocol::eap, "hostapd",
                                             auc::Origin::peer, std::move(resume));
}

void Gateway::handle(const Datagram& datagram) {
  if (datagram.bytes.size() > net::DatagramSocket::max_bytes) {
    return report_fault(fmt::format("a datagram is over {} bytes", net::DatagramSocket::max_bytes));
  }
  const std::string_view line =
      std::string_view(datagram.bytes).substr(0, datagram.bytes.find('\0'));
  std::vector<std::string> words = auc::split(auc::trim(line), ' ');
  words.resize(std::max<std::size_t>(words.size(), 2));
  const std::string& command = words[0];
  const std::optional<auc::Imsi> imsi = auc::Imsi::parse(words[1]);
  const std::span<const std::string> rest = std::span(words).subspan(2);
  if (command == "AKA-AUTS") {
    return resynchronise(imsi.value_or(auc::Imsi()), rest);
  }
  const bool is_sim = command == "SIM-REQ-AUTH";
  if (!is_sim && command != "AKA-REQ-AUTH") {
    return report_fault(fmt::format("the command {} is unknown", auc::quote(command)));
  }
  // hostapd sends the same request for EAP-AKA and EAP-AKA'. The latter needs the AMF separation
  // bit, so it is always requested.
  auc::VectorRequest request{.type = is_sim ? VectorType::gsm : VectorType::umts,
                             .needs_separation = true};
  if (is_sim) {
    request.count = std::min(max_triplets,
                             rest.empty() ? max_triplets : auc::parse_number(rest[0]).value_or(0));
  }
  const bool is_well_formed = imsi && request.count > 0 && rest.size() <= (is_sim ? 1 : 0);
  // The address of an unbound socket has only the address family.
  if (datagram.sender.size() <= sizeof(std::uint16_t)) {
    report_fault("the sender's socket has no address to reply to");
  } else if (is_well_formed && caller_) {
    request.imsi = *imsi;
    ask(datagram.sender, std::move(request));
  } else {
    report_fault(caller_ ? command + " has a malformed IMSI or count" : "has no client");
    reply(datagram.sender, start_of_reply(request.type, words[1]) + " FAILURE");
  }
}

void Gateway::resynchronise(auc::Imsi imsi, std::span<const std::string> words) {
  auc::SyncFailure failure{};
  if (imsi.empty() || words.size() != 2 || !auc::parse_hex(words[0], failure.auts) ||
      !auc::parse_hex(words[1], failure.rand)) {
    report_fault("AKA-AUTS needs an IMSI, 28 hex digits of AUTS and 32 of RAND");
  } else if (caller_) {
    ++in_progress_;
    batcher_.add(requester("AKA-AUTS"), {.imsi = imsi, .count = 0, .resync = failure},
                 [this](const auc::Result<auc::Issued>& issued) { finish(issued); });
  }
}

void Gateway::ask(const std::string& sender, auc::VectorRequest request) {
  auto answer = [this, sender, imsi = request.imsi,
                 type = request.type](const auc::Result<auc::Issued>& issued) {
    std::string line = start_of_reply(type, imsi.text()) + (issued ? "" : " FAILURE");
    for (const auc::Vector& vector : issued.value_or(auc::Issued{}).vectors) {
      line += text_of(type, vector);
    }
    finish(issued);
    if (issued || !issued.error().is_unanswered()) {
      reply(sender, line);
    }
  };
  ++in_progress_;
  const auc::Requester from =
      requester(request.type == VectorType::gsm ? "SIM-REQ-AUTH" : "AKA-REQ-AUTH");
  batcher_.add(from, std::move(request), std::move(answer));
}

void Gateway::reply(const std::string& sender, std::string_view line) {
  if (const std::error_code error = socket_->send(sender, line)) {
    report_fault(error == std::errc::permission_denied
                     ? "we may not write to its socket in /tmp; run it in our group, with umask 007"
                     : "is gone or does not read, so a reply is dropped: " + error.message());
  }
}

void Gateway::report_fault(std::string_view cause) {
  context_.directory.report_fault(PeerProtocol::eap, who, cause);
}

void Gateway::finish(const auc::Result<auc::Issued>& issued) {
  ++caller_->requests;
  if (!issued) {
    ++caller_->errors;
    context_.services.failures.add(auc::Interface::eap);
    context_.directory.log_event(PeerProtocol::eap, who,
                                 "a request is refused: " + issued.error().detail);
  }
  --in_progress_;
  if (!is_busy() && std::exchange(awaits_answers_, false)) {
    socket_->executor().post([this] { advance(); });
  }
}

}  // namespace quintet::eap
