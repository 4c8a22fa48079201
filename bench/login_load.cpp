// Loads a server on loopback with Digest logins, or for comparison with single vector requests, and
// prints how many succeeded. wrk cannot do this: its Lua is slower than the server.
//
//     login_load logins|vectors PORT TOKEN SECONDS < IMSIS
//
// A card's K and OPc are the SHA-256 of its IMSI.
#include <chrono>
#include <iostream>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/write.hpp>

#include "auc/aka/aka.hpp"
#include "auc/base/base64.hpp"
#include "auc/crypto/sha256.hpp"
#include "auc/digest/proof.hpp"

namespace quintet {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;

constexpr std::size_t connections = 128;

std::string digest_call(std::string_view field, std::string_view value) {
  return fmt::format(
      R"({{"realm":"ims.example.org","method":"REGISTER","source":"192.0.2.1","{}":"{}"}})", field,
      value);
}

std::string answer(const std::string& imsi, std::string_view challenge) {
  constexpr std::string_view mark = R"(nonce=\")";
  const std::string_view nonce = challenge.substr(challenge.find(mark) + mark.size(), 44);
  const Bytes<32> keys = auc::Sha256().update(auc::bytes_of(imsi)).finish();
  const auc::Credentials card{auc::Key(slice<0, 16>(keys)), auc::Key(slice<16, 16>(keys))};
  const auc::Vector vector =
      auc::Aka(card).vector({}, auc::first_bytes<16>(auc::parse_base64(nonce).value()));
  const auc::digest::Proof proof(
      {}, {imsi, "ims.example.org", nonce, "sip:a", "auth", "00000001", "0a4f113b"},
      auc::digest::password({}, vector), "");
  return fmt::format(
      R"(Digest username=\"{}\", realm=\"ims.example.org\", nonce=\"{}\", uri=\"sip:a\", )"
      R"(response=\"{}\", algorithm=AKAv1-MD5, qop=auth, nc=00000001, cnonce=\"0a4f113b\")",
      imsi, nonce, proof.response("REGISTER", ""));
}

// One connection, with one request in flight.
class User {
 public:
  User(asio::io_context& context, std::uint16_t port, std::string token)
      : socket_(context), token_(std::move(token)) {
    socket_.connect({asio::ip::address_v4::loopback(), port});
  }

  void begin(const std::string& imsi, bool logs_in) {
    imsi_ = imsi;
    if (logs_in) {
      post("digest/authenticate", digest_call("username", imsi));
    } else {
      post("subscribers/" + imsi + "/vectors", "");
    }
  }

  /// Reads one response. Returns true for a success. For a challenge, it sends the answer and
  /// returns false.
  bool proceed() {
    // Spin instead of blocking in a read. Otherwise, whenever the server is the slower side, it
    // would spend its CPU time on waking this process.
    while (socket_.available() == 0) {
    }
    std::string response;
    for (std::array<char, 1024> piece; !response.ends_with("}\n");) {
      response.append(piece.data(), socket_.read_some(asio::buffer(piece)));
    }
    const auto has = [&](const char* text) { return response.find(text) != std::string::npos; };
    if (has(R"("initial")")) {
      post("digest/authenticate", digest_call("authorization", answer(imsi_, response)));
      return false;
    }
    if (!has(R"("imsi")")) {
      throw std::runtime_error(response);
    }
    return true;
  }

 private:
  void post(std::string_view path, std::string_view body) {
    asio::write(
        socket_,
        asio::buffer(fmt::format(
            "POST /v1/{} HTTP/1.1\r\nHost: bench\r\nX-API-Key: {}\r\nContent-Length: {}\r\n\r\n{}",
            path, token_, body.size(), body)));
  }

  tcp::socket socket_;
  std::string token_;
  std::string imsi_;
};

std::size_t run(const std::vector<std::string>& arguments) {
  const std::vector<std::string> imsis(std::istream_iterator<std::string>(std::cin), {});
  const bool logs_in = arguments.at(1) == "logins";
  asio::io_context context;
  std::vector<User> users;
  std::size_t begun = 0;
  for (; begun < connections; ++begun) {
    users.emplace_back(context, std::stoi(arguments.at(2)), arguments.at(3))
        .begin(imsis.at(begun), logs_in);
  }
  const auto end =
      std::chrono::steady_clock::now() + std::chrono::seconds(std::stoi(arguments.at(4)));
  while (std::chrono::steady_clock::now() < end) {
    for (User& user : users) {
      if (user.proceed()) {
        user.begin(imsis[begun++ % imsis.size()], logs_in);
      }
    }
  }
  return begun - connections;
}

}  // namespace
}  // namespace quintet

int main(int argc, char** argv) {
  try {
    std::cout << quintet::run({argv, argv + argc}) << '\n';
  } catch (const std::exception& fault) {
    std::cerr << "login_load: " << fault.what() << '\n';
    return 1;
  }
}
