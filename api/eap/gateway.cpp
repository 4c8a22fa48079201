#include "api/eap/gateway.hpp"

#include "auc/hex.hpp"
#include "auc/text.hpp"

namespace quintet::eap {
namespace {

using auc::to_hex;
using auc::VectorType;
using peers::Interface;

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

Gateway::Gateway(std::unique_ptr<net::DatagramSocket> socket, const peers::Services& services)
    : socket_(std::move(socket)),
      services_(services),
      vectors_(services.vectors, socket_->executor()) {
  socket_->executor().post([this] { advance(); });
}

// One batch at a time, so that requests are served in order.
void Gateway::advance() {
  bool is_drained = false;
  for (std::size_t i = 0; i < max_batch && !is_drained; ++i) {
    std::optional<Datagram> datagram = socket_->receive();
    is_drained = !datagram;
    if (datagram && vectors_.size() == 0 && (!caller_ || caller_->revoked)) {
      return enrol(std::move(*datagram));
    }
    if (datagram) {
      handle(*datagram);
    }
  }
  vectors_.run([this] { advance(); });
  if (vectors_.size() == 0) {
    const auto again = [this] { advance(); };
    is_drained ? socket_->when_readable(again) : socket_->executor().post(again);
  }
}

void Gateway::enrol(Datagram first) {
  services_.directory.enrol(Interface::eap, "hostapd",
                            [this, first = std::move(first)](auto enrolled) {
                              socket_->executor().post([=, this] {
                                caller_ = enrolled.value_or(nullptr);
                                if (!enrolled) {
                                  complain(enrolled.error().detail);
                                }
                                handle(first);
                                advance();
                              });
                            });
}

void Gateway::handle(const Datagram& datagram) {
  if (datagram.bytes.size() > net::DatagramSocket::max_bytes) {
    return complain(fmt::format("a datagram is over {} bytes", net::DatagramSocket::max_bytes));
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
    return complain(fmt::format("the command {} is unknown", auc::quote(command)));
  }
  // AKA and AKA' ask alike, and AKA' needs the separation bit.
  auc::VectorRequest request{.type = is_sim ? VectorType::gsm : VectorType::umts,
                             .needs_separation = true};
  if (is_sim) {
    request.count = std::min(max_triplets,
                             rest.empty() ? max_triplets : auc::parse_number(rest[0]).value_or(0));
  }
  const bool is_well_formed = imsi && request.count > 0 && rest.size() <= (is_sim ? 1 : 0);
  if (datagram.sender.size() <= sizeof(std::uint16_t)) {  // only the address family
    complain("the sender's socket has no address to reply to");
  } else if (is_well_formed && caller_) {
    request.imsi = *imsi;
    ask(datagram.sender, std::move(request));
  } else {
    complain(caller_ ? command + " has a malformed IMSI or count" : "has no client");
    reply(datagram.sender, start_of_reply(request.type, words[1]) + " FAILURE");
  }
}

void Gateway::resynchronise(auc::Imsi imsi, std::span<const std::string> words) {
  auc::SyncFailure failure{};
  if (imsi.empty() || words.size() != 2 || !auc::parse_hex(words[0], failure.auts) ||
      !auc::parse_hex(words[1], failure.rand)) {
    complain("AKA-AUTS needs an IMSI, 28 hex digits of AUTS and 32 of RAND");
  } else if (caller_) {
    vectors_.add(caller_, {.imsi = imsi, .count = 0, .resync = failure},
                 [this](const auto& outcome) { count(outcome); });
  }
}

void Gateway::ask(const std::string& sender, auc::VectorRequest request) {
  const auto take = [this, sender, imsi = request.imsi, type = request.type](const auto& vectors) {
    count(vectors);
    std::string line = start_of_reply(type, imsi.text()) + (vectors ? "" : " FAILURE");
    for (const auc::Vector& vector : vectors.value_or(std::span<const auc::Vector>())) {
      line += text_of(type, vector);
    }
    reply(sender, line);
  };
  vectors_.add(caller_, std::move(request), take);
}

void Gateway::reply(const std::string& sender, std::string_view line) {
  if (const std::error_code error = socket_->send(sender, line)) {
    complain(error == std::errc::permission_denied
                 ? "we may not write to its socket in /tmp; run it in our group, with umask 007"
                 : "is gone or does not read, so a reply is dropped: " + error.message());
  }
}

void Gateway::complain(std::string_view cause) {
  services_.directory.complain(Interface::eap, who, cause);
}

void Gateway::count(const peers::VectorQueue::Outcome& outcome) {
  ++caller_->requests;
  if (!outcome) {
    ++caller_->errors;
    services_.directory.note(Interface::eap, who,
                             "a request is refused: " + outcome.error().detail);
  }
}

}  // namespace quintet::eap
