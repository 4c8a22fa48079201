// Loads a server with pipelined requests for vectors on one connection, and prints how many were
// answered, and in how many seconds. An error ends it, and so does a sampled vector that libosmogsm
// does not agree with.
//
//     peer_load s6a|gsup HOST PORT SECONDS < IMSIS
//
// A card's K and OPc are the SHA-256 of its IMSI.
#include <chrono>
#include <iostream>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/write.hpp>
extern "C" {
#include <osmocom/crypt/auth.h>
}

#include "api/diameter/apps/s6a_dictionary.hpp"
#include "api/diameter/codec/reader.hpp"
#include "api/diameter/codec/writer.hpp"
#include "api/gsup/codec/message.hpp"
#include "auc/crypto/sha256.hpp"

namespace quintet {
namespace {

namespace asio = boost::asio;
namespace avp = diameter::avp;
using diameter::Header;

constexpr std::size_t in_flight = 128;
constexpr std::size_t sample_interval = 1000;

struct Sample {
  std::string rand;
  std::string res;
};

void require(bool condition, const char* fault) {
  if (!condition) {
    throw std::runtime_error(fault);
  }
}

struct S6a {
  static std::string request(const Header& header, auto body) {
    std::string bytes;
    diameter::Writer out(bytes);
    out.message(header,
                [&] { body(out.text(avp::origin_host, "bench").text(avp::origin_realm, "lab")); });
    return bytes;
  }

  static std::string handshake() {
    return request({Header::request, diameter::command::capabilities_exchange.code}, [](auto& out) {
      out.number(avp::auth_application_id, diameter::s6a_application);
    });
  }

  static std::string request_for(const std::string& imsi) {
    const Header header{Header::request, diameter::command::authentication_information.code,
                        diameter::s6a_application};
    return request(header, [&](diameter::Writer& out) {
      out.text(avp::session_id, "bench;" + imsi).text(avp::destination_realm, "lab");
      out.number(avp::auth_session_state, 1).text(avp::user_name, imsi);
      out.bytes(avp::visited_plmn_id, Bytes<3>{0x00, 0xf1, 0x10});
      out.group(avp::requested_eutran_authentication_info,
                [&] { out.number(avp::number_of_requested_vectors, 1); });
    });
  }

  static std::size_t size_of(std::string_view input) { return Header::length_of(input); }

  /// Returns nothing for a message of the base protocol, which does not answer `request_for`.
  static std::optional<Sample> sample_of(std::string_view message) {
    if (Header::of(message).application == diameter::base_application) {
      return std::nullopt;
    }
    std::optional<diameter::Fault> fault;
    const auto info =
        diameter::Reader(message.substr(Header::size), fault).first(avp::authentication_info);
    require(info.has_value(), "an AIR failed");
    const diameter::Reader vector =
        diameter::Reader(info->data, fault).group(avp::e_utran_vector).value();
    return Sample{std::string(vector.first(avp::rand).value().data),
                  std::string(vector.first(avp::xres).value().data)};
  }
};

struct Gsup {
  static std::string handshake() {
    using namespace std::string_view_literals;
    std::string bytes;
    gsup::Writer(bytes).control(gsup::ipa::Control::id_resp, "\0\3\0b\0\0\3\1b\0\0\7\0100/0/0\0"sv);
    return bytes;
  }

  static std::string request_for(const std::string& imsi) {
    std::string bytes;
    gsup::Writer out(bytes);
    out.message(gsup::Type::send_auth_info, gsup::Kind::request,
                [&] { out.text(gsup::Tag::imsi, wire::to_tbcd(imsi)); });
    return bytes;
  }

  static std::size_t size_of(std::string_view input) {
    return gsup::ipa::header_size + wire::number_in(input.substr(0, 2));
  }

  static std::optional<Sample> sample_of(std::string_view frame) {
    constexpr std::size_t five_tuples = 500;
    if (frame[2] == static_cast<char>(gsup::ipa::Stream::control)) {
      return std::nullopt;
    }
    const gsup::Message result(frame.substr(gsup::ipa::header_size + 1));
    require(result.kind() == gsup::Kind::result && frame.size() > five_tuples,
            "a SendAuthInfo failed");
    const gsup::Message tuple(" " + std::string(result.find(gsup::Tag::auth_tuple).value()));
    return Sample{std::string(tuple.find(gsup::Tag::rand).value()),
                  std::string(tuple.find(gsup::Tag::res).value())};
  }
};

void check(const std::string& imsi, const Sample& sample) {
  const Bytes<32> keys = auc::Sha256().update(auc::bytes_of(imsi)).finish();
  osmo_sub_auth_data card{.type = OSMO_AUTH_TYPE_UMTS, .algo = OSMO_AUTH_ALG_MILENAGE};
  std::ranges::copy(slice<0, 16>(keys), card.u.umts.k);
  std::ranges::copy(slice<16, 16>(keys), card.u.umts.opc);
  osmo_auth_vector vector{};
  osmo_auth_gen_vec(&vector, &card, auc::bytes_of(sample.rand).data());
  require(auc::text_of({vector.res, vector.res_len}) == sample.res, "a vector is wrong");
}

template <class Protocol>
void load(asio::ip::tcp::socket& socket, const std::vector<std::string>& imsis,
          std::chrono::seconds time) {
  std::vector<std::string> requests;
  std::ranges::transform(imsis, std::back_inserter(requests), Protocol::request_for);
  std::string output = Protocol::handshake();
  std::string input;
  std::vector<char> buffer(1 << 17);
  std::size_t sent = 0;
  std::size_t answered = 0;
  const auto start = std::chrono::steady_clock::now();
  for (bool is_over = false; !is_over || answered < sent;) {
    is_over = std::chrono::steady_clock::now() > start + time;
    for (; !is_over && sent < answered + in_flight; ++sent) {
      output += requests[sent % requests.size()];
    }
    asio::write(socket, asio::buffer(std::exchange(output, {})));
    if (answered < sent) {
      input.append(buffer.data(), socket.read_some(asio::buffer(buffer)));
    }
    std::string_view rest = input;
    for (; rest.size() >= 4 && rest.size() >= Protocol::size_of(rest);
         rest.remove_prefix(Protocol::size_of(rest))) {
      const std::optional<Sample> sample =
          Protocol::sample_of(rest.substr(0, Protocol::size_of(rest)));
      if (sample && answered++ % sample_interval == 0) {
        check(imsis[(answered - 1) % imsis.size()], *sample);
      }
    }
    input.erase(0, input.size() - rest.size());
  }
  std::cout << answered << ' '
            << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count()
            << '\n';
}

}  // namespace
}  // namespace quintet

int main(int argc, char** argv) try {
  using namespace quintet;
  const std::vector<std::string> words(argv, argv + argc);
  const std::vector<std::string> imsis{std::istream_iterator<std::string>(std::cin), {}};
  asio::io_context context;
  asio::ip::tcp::socket socket(context);
  socket.connect(
      {asio::ip::make_address(words.at(2)), static_cast<std::uint16_t>(std::stoi(words.at(3)))});
  socket.set_option(asio::ip::tcp::no_delay(true));
  (words.at(1) == "s6a" ? load<S6a> : load<Gsup>)(socket, imsis,
                                                  std::chrono::seconds(std::stoi(words.at(4))));
} catch (const std::exception& fault) {
  std::cerr << "peer_load: " << fault.what() << '\n';
  return 1;
}
